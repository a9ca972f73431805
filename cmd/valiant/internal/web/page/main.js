// The form, the link that restores it, the verdict and the tabs.

import { Line } from "./api.js";
import * as chart from "./chart.js";
import { byId, counted, element } from "./dom.js";
import { drawGutter, located, reveal } from "./editor.js";
import { chomsky, posteriors, trees } from "./panels.js";
import * as race from "./race.js";

const maxLinkLength = 500_000; // browsers refuse addresses not much longer

const form = byId("question");
const fields = [...form.elements].filter((field) => field.name);
const chartLine = new Line("chart");
const countLine = new Line("count");

// Each view loads when it is first opened for a result.
const views = { chart, race, trees, posteriors, chomsky };
const names = Object.keys(views);
let view = names[0];
let result; // {question, answer, loaded: the names of the views that show it}

const readForm = () => Object.fromEntries(fields.map((field) => [field.name, field.value]));

function fillForm(values) {
  for (const field of fields) field.value = values[field.name] ?? "";
  byId("options").open = fields.some((field) => field.value && byId("options").contains(field));
  drawGutter();
}

// setLink puts a question in the address bar, after the #, and reports whether
// it fits there.
function setLink(question, { newEntry = false } = {}) {
  const values = Object.entries({ ...question, view: view === names[0] ? "" : view });
  const hash = `#${new URLSearchParams(values.filter(([, value]) => value))}`;
  const fits = hash.length <= maxLinkLength;
  if (hash !== location.hash) history[newEntry ? "pushState" : "replaceState"](null, "", fits ? hash : location.pathname);
  return fits;
}

function openView(name) {
  view = name;
  for (const other of names) {
    byId(other).hidden = other !== name;
    byId(`tab-${other}`).tabIndex = other === name ? 0 : -1;
    byId(`tab-${other}`).setAttribute("aria-selected", other === name);
  }
  race.pause();
  if (!result) return;
  setLink(result.question);
  if (!result.loaded.has(name)) views[name].show(result.question, result.answer);
  result.loaded.add(name);
}

function setBusy(busy) {
  byId("status").textContent = busy ? "Calculating…" : "";
  byId("result").setAttribute("aria-busy", busy);
}

function calculate({ newEntry = true } = {}) {
  const question = readForm();
  result = undefined;
  for (const pending of [countLine, ...Object.values(views)]) pending.cancel();
  for (const id of ["problem", "warnings", "sentences"]) byId(id).replaceChildren();
  drawGutter();
  setBusy(true);
  setLink(question, { newEntry });
  chartLine.ask(question, (answer) => showAnswer(question, answer), showError);
}

function showError(error) {
  setBusy(false);
  byId("result").hidden = true;
  byId("problem").replaceChildren(element("p", { class: "problem" }, located(error)));
  byId("problem").scrollIntoView({ block: "nearest" });
  drawGutter(error.line);
  if (error.line) reveal(error.line);
}

function trySentence(sentence, options) {
  byId("sentence").value = sentence;
  calculate(options);
}

function showAnswer(question, answer) {
  if (!question.sentence && answer.sentences[0]) {
    trySentence(answer.sentences[0], { newEntry: false });
    return;
  }
  setBusy(false);
  const items = (list) => list.map((content) => element("li", {}, content));
  byId("warnings").replaceChildren(...items(answer.warnings.map(located)));
  byId("sentences").replaceChildren(...answer.sentences.map((sentence) =>
    element("button", { type: "button", click: () => trySentence(sentence) }, sentence)));
  byId("reasons").replaceChildren(...items(answer.reasons));
  byId("verdict").textContent = answer.accepted ? "Accepted" : "Rejected";
  byId("verdict").className = answer.accepted ? "accepted" : "rejected";
  byId("summary").textContent = `${counted(answer.words.length, "token")} · ${counted(answer.items, "item")} · read as ${answer.syntax}`;
  byId("count").textContent = answer.accepted ? "counting trees…" : "no tree";
  byId("result").hidden = false;
  result = { question, answer, loaded: new Set() };
  openView(view);
  if (answer.accepted) countLine.ask(question, showCount, ({ message }) => (byId("count").textContent = `trees not counted: ${message}`));
}

function showCount({ trees: digits, weight }) {
  const exactDigits = 24;
  let text = "infinitely many trees";
  if (digits.length > exactDigits) text = [`${digits[0]}.${digits.slice(1, 4)}… × 10`, element("sup", {}, digits.length - 1), " trees"];
  else if (digits !== "infinite") text = counted(BigInt(digits), "tree");
  byId("count").replaceChildren(element("span", { title: digits }, text), weight ? `, ${weight}` : "");
}

async function share() {
  if (!setLink(readForm())) {
    byId("status").textContent = "This is too much text for a link.";
    return;
  }
  try {
    await navigator.clipboard.writeText(location.href);
    byId("status").textContent = "Copied.";
  } catch {
    byId("status").textContent = "Copy the link from the address bar.";
  }
}

function restore(examples) {
  const linked = Object.fromEntries(new URLSearchParams(location.hash.slice(1)));
  const values = linked.grammar === undefined ? examples[0] : linked;
  fillForm(values);
  const example = examples.findIndex(({ grammar }) => grammar === values.grammar);
  byId("example").value = example < 0 ? "" : example;
  view = names.includes(linked.view) ? linked.view : names[0];
  calculate({ newEntry: false });
}

form.addEventListener("submit", (event) => {
  event.preventDefault();
  calculate();
});
form.addEventListener("keydown", (event) => {
  const submits = event.ctrlKey || event.metaKey || (event.target.id === "sentence" && !event.shiftKey);
  if (event.key !== "Enter" || event.isComposing || !submits) return;
  event.preventDefault();
  calculate();
});
byId("grammar").addEventListener("input", () => (byId("example").value = ""));
byId("share").addEventListener("click", share);
byId("fullscreen").hidden = !document.fullscreenEnabled;
byId("fullscreen").addEventListener("click", () => (document.fullscreenElement ? document.exitFullscreen() : byId("result").requestFullscreen()));

names.forEach((name, i) => {
  const tab = byId(`tab-${name}`);
  tab.addEventListener("click", () => openView(name));
  tab.addEventListener("keydown", (event) => {
    const next = { ArrowLeft: i - 1, ArrowRight: i + 1, Home: 0, End: -1 }[event.key];
    if (next === undefined || event.altKey || event.metaKey) return;
    event.preventDefault();
    openView(names.at(next % names.length));
    byId(`tab-${view}`).focus();
  });
});

const examples = await (await fetch("examples.json")).json();
byId("example").append(...examples.map(({ title }, i) => new Option(title, i)));
byId("example").addEventListener("change", (event) => {
  if (!event.target.value) return;
  fillForm(examples[event.target.value]);
  calculate();
});
addEventListener("hashchange", () => restore(examples));
restore(examples);
