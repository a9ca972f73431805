// The tabs Trees, Posteriors and Chomsky form.

import { Line } from "./api.js";
import { byId, counted, element, note, number, problem } from "./dom.js";

const firstTrees = 4;

function panel(name, render) {
  const line = new Line(name);
  const put = (...nodes) => byId(name).replaceChildren(...nodes);
  const load = (question, after) =>
    line.ask(question, (answer) => {
      put(...render(answer, (more, then) => load({ ...question, ...more }, then)));
      after?.();
    }, (error) => put(problem(error)));
  return {
    cancel: () => line.cancel(),
    show(question) {
      put(note("Working…"));
      load({ ...question, limit: firstTrees });
    },
  };
}

function centre({ target: { parentNode: frame } }) {
  frame.scrollLeft = (frame.scrollWidth - frame.clientWidth) / 2;
}

// In an image an SVG can run no script, whatever its labels say.
const image = (svg, attributes) => element("img", { src: `data:image/svg+xml,${encodeURIComponent(svg)}`, ...attributes });

function figure(tree, i) {
  const drawing = tree.svg
    ? element("div", { class: "drawing" }, image(tree.svg, { alt: tree.brackets, load: centre }))
    : note("This tree is too large to draw here; “valiant parse” takes any size.");
  return element("figure", { tabindex: -1 },
    element("figcaption", {}, element("h3", {}, i === 0 && tree.weight ? "Best tree " : `Tree ${i + 1} `, element("small", {}, tree.weight))),
    drawing,
    tree.brackets ? element("details", {}, element("summary", {}, "Brackets"), element("code", {}, tree.brackets)) : "");
}

export const trees = panel("trees", ({ trees, more, limit }, reload) => {
  if (!trees.length) return ["The sentence is rejected, so it has no tree."];
  const nodes = [element("div", { class: "gallery" }, trees.map(figure))];
  const focusFirstNew = () => byId("trees").querySelectorAll("figure")[trees.length]?.focus();
  if (more && trees.length < limit) {
    nodes.push(element("button", { click: () => reload({ limit: 2 * trees.length }, focusFirstNew) }, "More trees"));
  } else if (more) {
    nodes.push(note(`The page shows at most ${limit} trees; “valiant parse --limit” gives more.`));
  }
  return nodes;
});

function posteriorRow({ symbol, from, to, text, p }) {
  const cell = (...content) => element("td", {}, ...content);
  return element("tr", {}, cell(element("meter", { value: p, "aria-hidden": true }), " ", p.toFixed(3)), cell(symbol), cell(`${from}–${to}`), cell(text));
}

export const posteriors = panel("posteriors", ({ items, more, structure, svg }) => {
  if (!items.length) return ["The sentence has no probability, or no tokens, so nothing is expected in it."];
  const headings = ["Posterior", "Symbol", "Span", "Text"].map((name) => element("th", { scope: "col" }, name));
  return [
    svg ? element("figure", {},
      element("figcaption", {}, element("h3", {}, "Most accurate structure"), element("code", {}, structure)),
      image(svg, { alt: "The dot plot of the pairs" })) : "",
    element("section", { tabindex: 0, "aria-label": "Constituents" },
      note("How often each constituent is expected in a tree drawn by its probability. Those below 0.01 are left out."),
      element("table", {}, element("tr", {}, headings), items.map(posteriorRow)),
      more ? note(`… and ${number(more)} more; “valiant posterior” prints them all.`) : ""),
  ];
});

function stageSection({ title, start, rules, size, added, removed, lines }, i) {
  const heading = (summary) => element("h3", {}, element("span", {}, i > 0 ? `${i}. ${title}` : title), " ", element("small", {}, summary));
  if (i > 0 && added + removed === 0) return element("section", {}, heading("no rule to add or remove"));
  const change = i > 0 ? ` (${number(added)} new, ${number(removed)} gone)` : "";
  return element("section", {},
    heading(`${counted(rules, "rule")}${change}, size ${number(size)}, start ${start}`),
    element("ul", {}, lines.map((line) => element("li", {}, element("code", {}, line.new ? element("ins", {}, line.text) : line.text)))),
    rules > lines.length ? note(`… and ${number(rules - lines.length)} more; “valiant normalize --steps” prints them all.`) : "");
}

export const chomsky = panel("chomsky", (stages) => [
  note("Each step keeps the language, and the last grammar shown is in Chomsky form. New rules are marked. The chart and the trees use your grammar as written."),
  ...stages.map(stageSection),
]);
