// The Chart tab: the finished table, and the rules and splits behind a cell.

import { Line } from "./api.js";
import { cellBlock, newBoard } from "./boards.js";
import { byId, element, note, problem } from "./dom.js";

const line = new Line("cell");
const panel = byId("cell");
const quotedTokens = 12;

export const cancel = () => line.cancel();

export function show(question, answer) {
  const n = answer.words.length;
  byId("span").hidden = !answer.chart.picture;
  panel.replaceChildren();
  if (n === 0) {
    const derives = answer.accepted ? "derives" : "does not derive";
    byId("chart-board").replaceChildren(`The empty string has no cells. ${answer.chart.start} ${derives} it.`);
    return;
  }
  const board = newBoard(answer.chart, answer.words);
  const [first, last] = [byId("span-from"), byId("span-to")];
  const explain = (from, to) => {
    [first.value, last.value] = [from, to];
    board.light([{ role: "target", block: cellBlock(from, to) }]);
    line.ask({ ...question, from, to }, (cell) => showCell(cell, answer, board), (error) => panel.replaceChildren(problem(error)));
  };
  [first.max, last.max] = [n - 1, n];
  byId("span").onsubmit = (event) => {
    event.preventDefault();
    explain(first.valueAsNumber, last.valueAsNumber);
  };
  board.onPick(explain);
  byId("chart-board").replaceChildren(board.node);
  explain(0, n);
}

function quote({ words, separator }, from, to) {
  if (from === to) return "ε";
  if (to - from <= quotedTokens) return words.slice(from, to).join(separator);
  return `${words.slice(from, from + 4).join(separator)} … ${words.slice(to - 4, to).join(separator)}`;
}

const partsOf = ({ posts }) => posts.slice(1).map((to, i) => ({ from: posts[i], to }));
const roleOf = (index) => (index % 2 ? "right" : "left");

function showCell({ from, to, ways, more }, answer, board) {
  const choose = (chosen) => {
    buttons.forEach((button, i) => button.setAttribute("aria-pressed", i === chosen));
    const lights = partsOf(ways[chosen]).map((part, i) => ({ role: roleOf(i), block: cellBlock(part.from, part.to) }));
    board.light([...lights, { role: "target", block: cellBlock(from, to) }]);
  };
  const buttons = ways.map((way, i) =>
    element("button", { click: () => choose(i), focus: () => choose(i) },
      element("code", {}, way.rule),
      partsOf(way).map((part, p) =>
        element("span", { class: `part ${roleOf(p)}` }, element("small", {}, `${part.from}–${part.to} `), quote(answer, part.from, part.to)))));
  panel.replaceChildren(
    element("h2", {}, `Cell ${from}–${to} `, element("small", {}, quote(answer, from, to))),
    note(ways.length ? "The rules and splits that made it. Choose one to light its parts, or choose another cell." : "No nonterminal derives this span."),
    element("ul", {}, buttons.map((button) => element("li", {}, button))),
    more ? note("There are more ways than these.") : "");
  if (ways.length) choose(0);
}
