package report

// The parts of the README that do not depend on the data.

const enginesText = "`valiant` is Valiant's recursion as tuned here. **Below the leaf size it is itself a word-parallel CYK**, so on\n" +
	"inputs shorter than a leaf these figures compare one CYK with another, and only longer inputs show what the products gain.\n" +
	"`pure` is the algorithm of the papers, which recurses to single cells. `textbook` is CYK by span, split and rule;\n" +
	"`rows` and `dots` are word-parallel CYKs, the strongest that we know on sparse and on full charts."

const worstText = "The worst ratio of `valiant`'s time to the fastest CYK's over the planned lengths, with its interval. Above 1, `valiant`\n" +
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
	"[exponents.csv](exponents.csv) and [medians.csv](medians.csv) hold the tables. `valiant report` on this folder writes them,\n" +
	"the plots and this page again."

const biasText = "- We wrote both sides, and tuned `valiant` most. A faster CYK may exist.\n" +
	"- We chose the families and tuned on them. They are small grammars with long, mostly ambiguous inputs, which suits\n" +
	"  products. Large grammars with short sentences, and programming languages that Earley or LR parse in linear time, are not here.\n" +
	"- The charts of `full`, `expr` and `random` saturate. Their speed-ups come from shortcuts, which skip a block that is\n" +
	"  already full, and not from fast multiplication. `mod3` allows no such shortcut.\n" +
	"- Linear grammars, such as S → S a | a, take CYK only quadratic time, and products gain nothing there.\n" +
	"  `chain` is the one such family, and only the full preset has it by default. Its figures come from the leaves, which\n" +
	"  take many steps of a directly recursive rule at once; recursion through several rules gets no such help.\n" +
	"- Every engine fills the whole chart. A recogniser that skips what the start symbol cannot use does less work.\n" +
	"- The tuned engine's products are cubic, or a constant factor better. Its lead comes from vectors, caches and skipped\n" +
	"  blocks, not from a lower exponent.\n" +
	"- Each length has one input, and a short call repeats within a sample, so caches and branch predictors are warm.\n" +
	"  Intervals cover the noise between samples, not the differences between inputs, runs or machines.\n" +
	"- Up to 64 MiB of the memory that a sample will allocate is touched before it, so times leave out page faults that a\n" +
	"  fresh process pays. On Linux every engine asks for huge pages for its large storage; without them all may be slower.\n" +
	"- A crossover is interpolated between two measured lengths, and times can jump at word and tile edges.\n" +
	"- Slow engines drop out, so \"none\" says nothing of longer inputs, and \"the fastest CYK\" is the fastest still running.\n" +
	"- Reading and compiling the grammar and starting the process are not timed. Allocating the chart is, but not\n" +
	"  working storage that an engine keeps between short calls, as `valiant` does."
