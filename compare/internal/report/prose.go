package report

import "github.com/valiant/valiant/compare/internal/store"

// The parts of the README that do not depend on the data.

const enginesText = "**Below the leaf size `valiant` is itself a word-parallel CYK**, so on short inputs these figures compare one CYK with\n" +
	"another. From 128 tokens it has products to do."

func rivalTexts() [][2]string {
	return [][2]string{
		{store.Tuned, "Valiant's recursion as tuned here"},
		{store.Tiled, "CYK over tiles, with the same kernels, leaves and shortcuts; only the order of the products differs"},
		{"rows", "a word-parallel CYK, the strongest that we know on sparse charts"},
		{"dots", "a word-parallel CYK, the strongest that we know on full charts"},
		{"textbook", "CYK by span, split and rule"},
		{store.Pure, "the algorithm of the papers, which recurses to single cells"},
		{store.OneLeaf, "valiant's leaf code run alone on the whole input: CYK over blocks of 64 × 64, with no recursion"},
		{store.StepBlocked, "tiled on the blocked kernel, without shortcuts"},
		{store.StepRussians, "tiled on the Four Russians kernel, without shortcuts"},
		{store.StepRecursion, "valiant on the Four Russians kernel, without shortcuts"},
		{store.StepShortcuts, "valiant on the Four Russians kernel"},
	}
}

const headlineText = "Times are medians on one thread, of whole charts, and every interval is for 95%. The strongest rival comes first."

const ladderText = "Each step makes one change to the one above it, and its bar spans the time that it saves or loses. The word-parallel step is\n" +
	"the faster of `rows` and `dots`, which skip empty rows and stop at a first witness. The steps on tiles start without such\n" +
	"shortcuts, so on sparse and on saturated charts the first of them may lose what the shortcuts later win back."

const ladderKey = `How many times faster each step is than the one before. A gain in brackets is
within the noise; one with ≈ rests on a time of textbook that is extrapolated.`

const crossoverKey = `The length from which the first stays ahead, with its 95% interval. "≤128" is
ahead from the first length at which the two differ, and "none" is behind at the
last. An interval that covers the whole range means that they are level.`

const engineCrossoverKey = `The length from which the first engine stays ahead, with its 95% interval.
"≤16" is ahead from the smallest length measured. That says nothing of products:
below 128 tokens valiant has none to do, and is itself a CYK.`

const prunedText = "A pruned chart lacks the items that the tokens on either side of their span rule out, and holds the same parses. Every\n" +
	"rival's name says which chart it fills, and crossovers set pruned against pruned only. All other sections are on whole charts."

const weightedText = "The score of the best tree, and the inside sum, by weighted products and by a weighted CYK. No tree is built. Each\n" +
	"answer agreed with the other engine's to a relative 1e-8."

const worstText = "The worst ratio of `valiant`'s time to each rival's over the planned lengths, with its interval. Above 1, `valiant`\n" +
	"is slower. The worst of many noisy ratios errs on the high side, so the last column lists the lengths at which the whole\n" +
	"interval lies above 1."

const lastTimesText = "Each engine's time at the largest length that it reached. In brackets is why it drops out after that: its share of\n" +
	"the `time` budget, the `memory` limit, the `plan`, or `unchecked` where no other engine could confirm a longer chart in time."

const exponentsText = "Exponents fitted to the largest lengths, with their intervals and ranges. They describe that range only: a curve that\n" +
	"is still leaving its quadratic costs behind shows less than its true order. † marks points that lie off any one line."

const memoryText = "Bytes allocated in a call, the chart included. Some may be garbage before the call ends, so the peak can be lower.\n" +
	"Working storage that an engine keeps from one short call to the next is not counted."

const operationsText = "With every shortcut off, one operation for each entry that is ANDed, ORed, added or multiplied, however many share a\n" +
	"word. These counts are the same on any machine. The cubic product tends to n³, Four Russians to n³/log n and Strassen to\n" +
	"n^2.81. In a chart, a kernel's name stands for `pure` on that kernel; with `blocked` it does the work of `textbook` in another order."

const productsText = "Square products on one thread. In `classes` half of each product stays zero, so that no shortcut applies; in\n" +
	"`uniform` each entry is set independently, and dense products soon fill up."

const grammarText = "The size sweep uses random grammars with three binary rules for each nonterminal. Lee's reduction multiplies two\n" +
	"matrices by building a grammar and parsing a string; its times include the building, and `auto` is the direct product."

const methodText = "Rivals are warmed up and then sampled in turns, each round starting with the next. A time counts only\n" +
	"after its chart or product was found identical to the closed form's or to another method's. Intervals of medians are\n" +
	"benchstat's; those of ratios and crossovers come from a seeded bootstrap; those of exponents from the scatter about the line."

const filesText = "[bench.txt](bench.txt) holds the samples, for `go tool benchstat -col /algo`. [crossover.csv](crossover.csv),\n" +
	"[ladder.csv](ladder.csv), [exponents.csv](exponents.csv) and [medians.csv](medians.csv) hold the tables. `valiant report` on this folder writes them,\n" +
	"the plots and this page again."

const biasText = "- We wrote both sides, and tuned `valiant` most. A faster CYK may exist.\n" +
	"- We chose the built-in families and tuned on them. They are small grammars with long, mostly ambiguous inputs, which suits\n" +
	"  products. Large grammars with short sentences, and programs that Earley or LR parse in linear time, suit them less.\n" +
	"- The charts of `full`, `expr` and `random` saturate. Their speed-ups come from shortcuts, which skip a block that is\n" +
	"  already full, and not from fast multiplication. `mod3` allows no such shortcut.\n" +
	"- Linear grammars, such as S → S a | a, take CYK only quadratic time, and products gain nothing there.\n" +
	"  `chain` is the one such family. Its figures come from the leaves, which\n" +
	"  take many steps of a list at once; deep nesting gets no such help.\n" +
	"- Outside the section on pruned charts, every engine fills the whole chart. A recogniser that skips what the start symbol cannot use does less work.\n" +
	"- The tuned engine's products are cubic, or a constant factor better. Its lead comes from vectors, caches and skipped\n" +
	"  blocks, not from a lower exponent.\n" +
	"- Each length of a family has one input, and a short call repeats within a sample, so caches and branch predictors are warm.\n" +
	"  Intervals cover the noise between samples, not the differences between inputs, runs or machines.\n" +
	"- Up to 64 MiB of the memory that a sample will allocate is touched before it, so times leave out page faults that a\n" +
	"  fresh process pays. On Linux every engine asks for huge pages for its large storage; without them all may be slower.\n" +
	"- A crossover is interpolated between two measured lengths, and times can jump at word and tile edges.\n" +
	"- Slow engines drop out, so \"none\" says nothing of longer inputs, and \"the fastest CYK\" is the fastest still running.\n" +
	"- Reading and compiling the grammar and starting the process are not timed. Allocating the chart is, but not\n" +
	"  working storage that an engine keeps between short calls, as `valiant` does."
