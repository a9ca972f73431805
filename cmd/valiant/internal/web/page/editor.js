// The grammar's text box: line numbers, and messages that point into it.

import { byId, element } from "./dom.js";

const box = byId("grammar");
const gutter = byId("gutter");

// drawGutter numbers the lines and marks the faulty one, if any.
export function drawGutter(faulty = 0) {
  const numbers = box.value.split("\n").map((_, i) => i + 1);
  const run = (from, to) => element("span", {}, numbers.slice(from, to).join("\n"));
  if (faulty) gutter.replaceChildren(run(0, faulty - 1), element("mark", {}, faulty), run(faulty));
  else gutter.replaceChildren(run(0));
  gutter.scrollTop = box.scrollTop;
  box.setAttribute("aria-invalid", faulty > 0);
}

// goTo selects a line from a column on. Both count from 1, columns in characters.
function goTo(line, column) {
  const lines = box.value.split("\n");
  const text = lines[line - 1] ?? "";
  const start = lines.slice(0, line - 1).reduce((sum, before) => sum + before.length + 1, 0);
  if (document.fullscreenElement) document.exitFullscreen().then(() => goTo(line, column));
  box.focus();
  box.setSelectionRange(start + [...text].slice(0, column - 1).join("").length, start + text.length);
  reveal(line);
}

export function reveal(line) {
  box.scrollTop = (line - 3) * parseFloat(getComputedStyle(box).lineHeight);
}

// located returns a message, led by a button that goes to its place.
export function located({ message, line, column }) {
  if (!line) return [message];
  const place = column ? `Line ${line}, column ${column}` : `Line ${line}`;
  return [element("button", { type: "button", class: "link", click: () => goTo(line, column || 1) }, place), ": ", message];
}

box.addEventListener("input", () => drawGutter());
box.addEventListener("scroll", () => (gutter.scrollTop = box.scrollTop));
