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
// thread. The rivals run on [grammar.Binary]. The referee moves dots through the
// rules instead, so that a fault in that form cannot hide from it.
package classic
