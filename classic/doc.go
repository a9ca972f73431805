// Package classic holds the Cocke-Younger-Kasami engines: a referee that is
// simple enough to trust, and three rivals to Valiant's algorithm that are each
// as fast as their method allows.
//
//   - [General] works on the grammar as written.
//   - [Textbook] is the algorithm as the papers give it.
//   - [Rows] is the fastest on sparse charts, and so on most real grammars.
//   - [Dots] is the fastest on full charts.
//
// All four take any context-free grammar, return the same chart, and use one
// thread.
package classic
