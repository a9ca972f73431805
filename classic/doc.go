// Package classic holds the Cocke-Younger-Kasami engines.
package classic
