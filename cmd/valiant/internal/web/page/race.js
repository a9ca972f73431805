// The Animation tab. It replays the steps that the two engines reported, each
// on the chart that this engine returned.

import { Line } from "./api.js";
import { newBoard } from "./boards.js";
import { byId, counted, element, note, number, problem } from "./dom.js";

const line = new Line("race");
const position = byId("position");
const speed = byId("speed"); // the binary logarithm of ticks per second
const usualSeconds = 30;

let race; // {lanes, ticks, outcome}, once loaded
let frame = 0; // the pending animation frame while playing

const size = ([from, to]) => to - from;
const shift = ([from, to], by) => [from + by, to + by];

// A Lane is one engine's side. Its clock counts splits tried and cells
// completed, so both lanes take equally long, and a large product stays lit
// while CYK does as much work in many cells.
class Lane {
  #steps;
  #board;
  #node;
  #rules;
  #shown = 0; // steps that the board has taken

  constructor(node, side, words, rules) {
    let sum = { splits: 0, cells: 0, products: 0 };
    this.#steps = side.steps.map((step) => {
      const begins = sum.splits + sum.cells;
      sum = { splits: sum.splits + step.tried, cells: sum.cells + step.cells, products: sum.products + (step.cells ? 0 : 1) };
      return { ...step, begins, sum };
    });
    this.#board = newBoard(side.chart, words);
    this.#board.cover();
    this.#node = node;
    this.#rules = rules;
    node.querySelector(".stage").replaceChildren(this.#board.node);
  }

  get times() {
    return this.#steps.map((step) => step.begins);
  }

  // seek shows every step that has begun by this time, and lights the last.
  seek(time) {
    if (this.#steps[this.#shown - 1]?.begins > time) {
      this.#board.cover();
      this.#shown = 0;
    }
    for (let step; (step = this.#steps[this.#shown]) && step.begins <= time; this.#shown++) {
      for (let i = 0; step.cells && i < step.repeats; i++) this.#board.reveal({ rows: shift(step.rows, i), cols: shift(step.cols, i) });
    }
    const last = this.#steps[this.#shown - 1];
    const lit = last && time !== Infinity && lastRepeat(last);
    this.#board.light(lit ? lightsOf(lit) : []);
    this.#node.querySelector(".caption").textContent = lit ? describe(lit) : last ? "Finished." : "";

    const { splits = 0, cells = 0, products = 0 } = last?.sum ?? {};
    const counts = { "rule tests": splits * this.#rules, "cells complete": cells, "matrix products": products };
    this.#node.querySelector("dl").replaceChildren(...Object.entries(counts).map(([name, count]) =>
      element("div", {}, element("dt", {}, name), element("dd", {}, number(count)))));
  }
}

function lastRepeat({ rows, splits, cols, cells, repeats }) {
  return { rows: shift(rows, repeats - 1), splits: shift(splits, repeats - 1), cols: shift(cols, repeats - 1), final: cells > 0 };
}

function lightsOf({ rows, splits, cols }) {
  const target = { role: "target", block: { rows, cols } };
  if (!size(splits)) return [target];
  return [{ role: "left", block: { rows, cols: splits } }, { role: "right", block: { rows: splits, cols } }, target];
}

function describe({ rows, splits, cols, final }) {
  // U+2060 keeps a range on one line.
  const posts = ([from, to]) => (to - from === 1 ? from : `${from}…\u2060${to - 1}`);
  const at = size(splits) === 1 ? `the split at ${splits[0]}` : `the splits at ${posts(splits)}`;
  if (!final) {
    return `One product, ${size(rows)} × ${size(splits)} by ${size(splits)} × ${size(cols)}, tries ${at} for every span from ${posts(rows)} to ${posts(cols)}.`;
  }
  if (size(rows) > 1 || size(cols) > 1) return `A leaf completes the spans from ${posts(rows)} to ${posts(cols)}, with the splits inside it.`;
  const cell = `Cell ${rows[0]}–${cols[0]}`;
  if (size(splits)) return `${cell} tries ${at}: its row against its column.`;
  return cols[0] - rows[0] === 1 ? `${cell} comes from its token.` : `${cell} is complete: products have tried all its splits.`;
}

function seek(tick) {
  position.value = tick; // which keeps it within the range
  const time = race.ticks[position.valueAsNumber];
  for (const lane of race.lanes) lane.seek(time);
  byId("outcome").textContent = time === Infinity ? race.outcome : "";
  if (time === Infinity) pause();
}

export function pause() {
  cancelAnimationFrame(frame);
  frame = 0;
  byId("play").textContent = "Play";
}

function play() {
  if (position.value === position.max) seek(0);
  byId("play").textContent = "Pause";
  let owed = 1; // ticks
  let then;
  const advance = (now) => {
    frame = requestAnimationFrame(advance);
    // A tab that was in the background must not leap ahead.
    owed += (Math.min(now - (then ?? now), 250) / 1000) * 2 ** speed.valueAsNumber;
    then = now;
    if (owed >= 1) seek(position.valueAsNumber + Math.floor(owed));
    owed %= 1;
  };
  frame = requestAnimationFrame(advance);
}

function moveTo(tick) {
  pause();
  seek(tick);
}

function start(trace, words) {
  const lanes = ["cyk", "valiant"].map((name) => new Lane(byId(`lane-${name}`), trace[name], words, trace.rules));
  const times = [...new Set(lanes.flatMap((lane) => lane.times))].sort((a, b) => a - b);
  const outcome = trace.equal
    ? `The same chart: the server compared the two, item by item (${counted(trace.items, "item")}).`
    : `The charts differ: ${trace.difference}. This is a fault in valiant; please report it with this page’s link.`;
  race = { lanes, outcome, ticks: [-1, ...times, Infinity] };
  position.max = race.ticks.length - 1;
  speed.value = Math.max(0, Math.round(Math.log2(times.length / usualSeconds)));
  byId("outcome").className = trace.equal ? "" : "different";
  byId("rules").textContent = counted(trace.rules, "binary rule");
  byId("leaf").replaceChildren(...trace.leaves.map((leaf) => new Option(leaf === 1 ? "1 (pure)" : leaf, leaf, false, leaf === trace.leaf)));
  byId("race-message").replaceChildren();
  byId("race-view").hidden = false;
  moveTo(0);
}

export function cancel() {
  line.cancel();
  pause();
}

export function show(question, { words }) {
  const say = (message) => {
    byId("race-view").hidden = true;
    byId("race-message").replaceChildren(message);
  };
  const load = (leaf) => {
    pause();
    line.ask({ ...question, leaf }, (trace) => start(trace, words), (error) => say(problem(error)));
  };
  if (words.length === 0) {
    say("The empty string has no cells to fill.");
    return;
  }
  say(note("Running both engines…"));
  byId("leaf").onchange = (event) => load(Number(event.target.value));
  load(0);
}

byId("play").addEventListener("click", () => (frame ? pause() : play()));
byId("step").addEventListener("click", () => moveTo(position.valueAsNumber + 1));
byId("back").addEventListener("click", () => moveTo(position.valueAsNumber - 1));
position.addEventListener("input", () => moveTo(position.valueAsNumber));

// Arrows step from any of the buttons, and so do the keys of a presenter's remote.
const stepKeys = { ArrowRight: 1, PageDown: 1, ArrowLeft: -1, PageUp: -1 };
byId("race-view").addEventListener("keydown", (event) => {
  if (!event.target.matches("button") || !stepKeys[event.key] || event.altKey || event.metaKey) return;
  event.preventDefault();
  moveTo(position.valueAsNumber + stepKeys[event.key]);
});
