package browsertest

import (
	"flag"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/go-rod/rod/lib/input"
)

const everyBracketing = "S -> S S | 'a'"

func TestCalculate(t *testing.T) {
	b := open(t, startServer(t))
	b.calculate("S -> S S [0.25] | 'a' [0.5] | 'a' 'a' [0.25]", "aa")
	b.wait("#count", "2 trees, total probability 0.3125")
	b.want(b.shown("#verdict"), "Accepted")
	b.want(b.shown("#chart [data-span]"), "S|S|S")
	b.wait("#cell", "S → 'a' 'a'")
	b.click(`#chart [data-span="1-2"]`)
	b.wait("#cell h2", "Cell 1–2")
	b.want(b.shown("#cell code"), "S → 'a' [0.5]")

	b.click("#tab-trees")
	b.wait("#trees figure", "")
	b.want(b.shown("#trees h3"), "Best tree probability 0.25|Tree 2 probability 0.0625")
	b.want(b.eval(`async () => { const i = document.querySelector("#trees img"); await i.decode(); return i.alt }`), "(S a a)")
	b.click("#tab-posteriors")
	b.wait("#posteriors td", "")
	b.want(b.shown("#posteriors td:nth-child(3)"), "0–2|0–1|1–2")
	b.wait("#posteriors tr:last-child", "0.200")
	b.click("#tab-chomsky")
	b.wait("#chomsky", "unit rules")

	b.calculate(everyBracketing, "ab")
	b.wait("#verdict", "Rejected")
	b.wait("#reasons", "token 2, “b”")
}

func TestNamedNotation(t *testing.T) {
	b := open(t, startServer(t))
	b.pickExample("ABNF")
	b.wait("#summary", "read as abnf")
	b.wait("#count", "1 tree")
}

func TestMoreTrees(t *testing.T) {
	b := open(t, link(startServer(t), everyBracketing, "aaaa", "trees"))
	b.click("#trees button")
	b.wait("#trees h3", "Tree 5")
	b.want(b.shown("#trees button"), "")
}

func TestEmptySentence(t *testing.T) {
	b := open(t, link(startServer(t), "S -> 'a' S |", "", "chart"))
	b.wait("#count", "1 tree")
	b.wait("#chart", "S derives it")
	b.click("#tab-race")
	b.wait("#race", "no cells")
}

func TestAnimateToTheEnd(t *testing.T) {
	b := open(t, link(startServer(t), "S -> A S | 'b'\nA -> 'a'", "aaaaaab", "race"))
	b.wait("#play", "Play")
	b.want(strings.Trim(b.shown("#race [data-span]"), "|"), "")

	for range 100 {
		if b.click("#step"); strings.Contains(b.shown("#lane-valiant .caption"), "2 × 2") {
			break
		}
	}
	lit := func(role string) string { return b.spans("#lane-valiant td." + role) }
	b.want(lit("left")+" × "+lit("right")+" → "+lit("target"), "0-2 0-3 1-2 1-3 × 2-4 2-5 3-4 3-5 → 0-4 0-5 1-4 1-5")
	before := b.shown(".lanes")
	b.press(input.ArrowRight, input.ArrowRight, input.ArrowLeft, input.ArrowLeft)
	b.want(b.shown(".lanes"), before)
	b.want(b.shown("#outcome"), "")

	b.playToEnd()
	b.want(b.shown("#play"), "Play")
	b.want(b.spans("#race td.pending"), "")
	b.want(b.shown("#lane-cyk dd"), "56|28|0")
	b.want(b.shown("#lane-valiant dl div:nth-child(-n+2) dd"), "56|28")
	cyk, valiant := b.shown("#lane-cyk [data-span]"), b.shown("#lane-valiant [data-span]")
	b.click("#tab-chart")
	b.wait("#chart td", "S")
	b.want(cyk, b.shown("#chart [data-span]"))
	b.want(valiant, cyk)
}

func TestLongInputsArePictures(t *testing.T) {
	b := open(t, link(startServer(t), everyBracketing, strings.Repeat("a", 200), "chart"))
	b.wait("#cell h2", "Cell 0–200")
	b.fill("#span-from", "197")
	b.press(input.Enter)
	b.wait("#cell h2", "Cell 197–200")
	b.want(b.shown("#cell code"), "S → S S|S → S S")

	b.click("#tab-race")
	b.wait("#race canvas", "")
	const covered = `() => [...document.querySelectorAll("#race canvas")].map(c =>
		c.getContext("2d").getImageData(0, 0, c.width, c.height).data.filter((alpha, i) => i % 4 == 3 && alpha).length).join(" ")`
	b.want(b.eval(covered), "20100 20100")
	b.playToEnd()
	b.want(b.eval(covered), "0 0")
	b.want(b.shown("#race dl div:first-child dd"), "1,333,300|1,333,300")
}

func TestErrorPointsAtItsLine(t *testing.T) {
	b := open(t, startServer(t))
	b.calculate("S -> A 'b'\nA -> 'a' [0.5\nB -> 'b'", "ab")
	b.wait("#problem", "Line 2, column")
	b.want(b.shown("#gutter mark")+b.shown("#result"), "2")
	b.click("#problem button")
	b.want(b.eval(`() => { const e = document.activeElement; return e.value.slice(e.selectionStart, e.selectionEnd) }`), "[0.5")

	b.calculate("S -> A 'b'\nA -> 'a' | Typo", "ab")
	b.wait("#warnings", "Line 2")
	b.want(b.shown("#gutter mark")+b.shown("#problem"), "")
}

func TestHostileSymbolsStayText(t *testing.T) {
	const script, image = "<script>alert(1)</script>", "</text><img/src=x/onerror=alert(2)>"
	b := open(t, link(startServer(t), "S -> '"+script+"' '"+image+"'", script+" "+image, "chart"))
	for _, view := range []string{"chart", "race", "chomsky"} {
		b.click("#tab-" + view)
		b.wait("#"+view, script)
		b.wait("#"+view, image)
	}
	b.click("#tab-trees")
	b.wait("#trees img", "")
	b.want(b.eval(`async () => { const i = document.querySelector("#trees img"); await i.decode(); return i.src.includes("%3Cscript") }`), "false")
	b.calculate(everyBracketing+" | 'word'", image)
	b.wait("#reasons", image)
	b.want(b.eval(`() => document.querySelectorAll("body script, [onerror]").length`), "0")
}

func TestRefusal(t *testing.T) {
	b := open(t, startServer(t, "--max-memory", "1MiB"))
	b.calculate(everyBracketing, strings.Repeat("a", 9000))
	b.wait("#problem", "memory limit of 1 MiB")
	b.calculate(everyBracketing, "aaa")
	b.wait("#count", "2 trees")
	b.want(b.shown("#problem"), "")
}

func TestLinkRestoresEverything(t *testing.T) {
	const grammar, sentence = "S -> 'é&#' '+%' T\nT -> '='", "é&# +% ="
	b := open(t, startServer(t))
	b.calculate(grammar, sentence)
	b.wait("#count", "1 tree")
	b.click("#tab-trees")
	other := open(t, b.eval(`() => location.href`))
	other.wait("#trees", "Tree 1")
	other.want(other.eval(`() => grammar.value + sentence.value`), grammar+sentence)
}

func TestSentencesAfterTheRulesAndTheBackButton(t *testing.T) {
	b := open(t, link(startServer(t), "S → SS | a\n\naaa\naaaa", "", "chart"))
	b.wait("#count", "2 trees")
	b.click("#sentences :last-child")
	b.wait("#count", "5 trees")
	b.eval(`() => history.back()`)
	b.wait("#count", "2 trees")
}

func TestKeyboardAlone(t *testing.T) {
	b := open(t, link(startServer(t), everyBracketing, "aaa", "chart"))
	b.wait("#cell h2", "Cell 0–3")
	tabTo := func(selector string) {
		for range 20 {
			if b.press(input.Tab); b.eval(`s => document.activeElement.matches(s)`, selector) == "true" {
				return
			}
		}
		t.Fatalf("Tab never reaches %s", selector)
	}
	tabTo("#sentence")
	b.press(input.KeyA, input.Enter)
	b.wait("#cell h2", "Cell 0–4")
	tabTo("#chart td")
	b.press(input.ArrowDown)
	b.wait("#cell h2", "Cell 1–4")
	b.press(input.Tab)
	first := b.spans("#chart td.left")
	b.press(input.Tab)
	if both := first + " " + b.spans("#chart td.left"); both != "1-2 1-3" && both != "1-3 1-2" {
		t.Errorf("the left parts of the two ways are %s", both)
	}
	tabTo("[role=tab]")
	b.press(input.ArrowRight)
	b.wait("#play", "")
	tabTo("#step")
	b.press(input.Space)
	b.wait("#lane-cyk .caption", "Cell 0–1")
}

var screenshots = flag.String("screenshots", "", "save a picture of each view at each width in this `folder`")

const stepToALateProduct = `() => {
	const caption = document.querySelector("#lane-valiant .caption");
	position.value = position.max * 0.62;
	do step.click(); while (!/× [2-9]/.test(caption.textContent) && position.value !== position.max);
}`

func TestEveryViewFitsItsScreen(t *testing.T) {
	b := open(t, startServer(t))
	for _, example := range []string{"probabilities", "pairs", "long input"} {
		b.pickExample(example)
		for view, ready := range map[string]string{"chart": "#cell li", "race": "#play", "trees": "#trees figure", "posteriors": "#posteriors :is(td, .problem)", "chomsky": "#chomsky li"} {
			b.click("#tab-" + view)
			b.wait(ready, "")
			if view == "race" {
				b.eval(stepToALateProduct)
			}
			for _, width := range []int{390, 1440} {
				b.resize(width, 760)
				b.want(b.eval(`() => document.documentElement.scrollWidth > innerWidth`), "false")
				if *screenshots != "" {
					picture, err := b.page.Screenshot(true, nil)
					b.check(err)
					name := strings.Fields(example)[0] + "-" + view + "-" + strconv.Itoa(width) + ".png"
					b.check(os.WriteFile(filepath.Join(*screenshots, name), picture, 0o666))
				}
			}
		}
	}
}
