// Package compare is the research harness: it checks engines against each other,
// times them, and reports where one overtakes another.
//
// Anything that implements [chart.Engine] can take part, and so can a program in
// any language through [External]. To time one, name it in a [Study], run that
// into a folder, and call [Report] on the folder:
//
//	study := compare.Study{Engines: []chart.Engine{mine}}
//	if err := study.Run(ctx, "study"); err != nil { ... }
//	summary, err := compare.Report("study")
//
// A time counts only after its chart was found identical to an independent one.
// Both checks and studies can be split into a [Shard] for each job of a cluster.
package compare
