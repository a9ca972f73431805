// A board shows a chart as a matrix, starts down and ends across: a table of
// symbols for a short input and a density picture for a long one. Both have
//
//   node           the element to show
//   cover()        hide every cell
//   reveal(block)  show a block's cells again
//   light(lights)  light these {role, block}, and no others
//   onPick(f)      call f(from, to) when a cell is chosen
//
// A block is {rows, cols}, each a half-open range [from, to] of posts.

import { element, number } from "./dom.js";

export const cellBlock = (from, to) => ({ rows: [from, from + 1], cols: [to, to + 1] });

export const newBoard = (chart, words) => (chart.picture ? new PictureBoard(chart.picture, words.length) : new TableBoard(chart, words));

function forEachSpan({ rows, cols }, visit) {
  for (let from = rows[0]; from < rows[1]; from++) {
    for (let to = Math.max(cols[0], from + 1); to < cols[1]; to++) visit(from, to);
  }
}

const arrows = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };
const crowdedTokens = 12;

class TableBoard {
  #cells; // by from, then to
  #lit = [];

  constructor(chart, words) {
    const n = words.length;
    this.#cells = words.map((_, from) =>
      Array.from({ length: n + 1 }, (_, to) => element("td", to > from ? { "data-span": `${from}-${to}` } : {})));
    for (const { from, to, symbols, more } of chart.cells) {
      const isGoal = (symbol) => to - from === n && symbol === chart.start;
      this.#cells[from][to].append(...symbols.flatMap((symbol) => [element("span", isGoal(symbol) ? { class: "goal" } : {}, symbol), " "]));
      if (more) this.#cells[from][to].append(element("span", {}, element("small", {}, `+${more}`)));
    }
    const heads = words.map((word, i) =>
      element("th", { scope: "col", class: chart.unknown.includes(i) ? "unknown" : "" }, element("b", {}, word), i + 1));
    const rows = this.#cells.map((row, from) => element("tr", {}, row.slice(1), element("th", { scope: "row" }, from)));
    this.node = element("div", { class: n > crowdedTokens ? "table-board crowded" : "table-board" },
      element("table", { "aria-label": "Chart: a row for each start, a column for each end" },
        element("thead", {}, element("tr", {}, heads)), element("tbody", {}, rows)));
    this.node.style.setProperty("--tokens", n);
    for (const head of heads) head.style.width = `${100 / n}%`;
  }

  cover() {
    for (const cell of this.node.querySelectorAll("[data-span]")) cell.classList.add("pending");
  }

  reveal(block) {
    forEachSpan(block, (from, to) => this.#cells[from][to].classList.remove("pending"));
  }

  light(lights) {
    for (const cell of this.#lit.splice(0)) cell.classList.remove("left", "right", "target");
    for (const { role, block } of lights) {
      forEachSpan(block, (from, to) => {
        this.#cells[from][to].classList.add(role);
        this.#lit.push(this.#cells[from][to]);
      });
    }
  }

  // The table is one stop for the Tab key; arrows move within it.
  onPick(picked) {
    const n = this.#cells.length;
    let current = this.#cells[0][n];
    const pick = (from, to) => {
      if (from < 0 || to <= from || to > n) return;
      current.tabIndex = -1;
      current = this.#cells[from][to];
      current.tabIndex = 0;
      current.focus();
      picked(from, to);
    };
    this.node.firstChild.setAttribute("role", "grid");
    forEachSpan({ rows: [0, n], cols: [0, n + 1] }, (from, to) => {
      const cell = this.#cells[from][to];
      cell.tabIndex = cell === current ? 0 : -1;
      cell.addEventListener("click", () => pick(from, to));
      cell.addEventListener("keydown", (event) => {
        const move = event.key === "Enter" || event.key === " " ? [0, 0] : arrows[event.key];
        if (!move || event.altKey || event.ctrlKey || event.metaKey) return;
        event.preventDefault();
        pick(from + move[0], to + move[1]);
      });
    });
  }
}

const pendingPixel = new Uint32Array(Uint8Array.of(0xcc, 0xd3, 0xde, 0xff).buffer)[0]; // --pending

class PictureBoard {
  #tokens;
  #posts; // along the picture's side, which ends on a whole square
  #plane;
  #image;
  #lights = element("div");
  #mask; // a pixel for each span, opaque until that is complete

  constructor(picture, tokens) {
    this.#tokens = tokens;
    this.#posts = picture.posts;
    this.#image = element("img", { src: picture.url, alt: `Density of ${number(picture.items)} items over ${number(tokens)} tokens` });
    const key = element("p", { class: "note" }, `Starts run down and ends across, 0 to ${number(tokens)}.`);
    if (picture.items) {
      const short = (value) => Number(value.toPrecision(2));
      key.append(element("img", { src: picture.scale, alt: "" }), `${short(picture.low)} to ${short(picture.high)} items per span`);
    }
    this.#plane = element("div", { class: "plane" }, this.#image, key, this.#lights);
    this.node = element("div", { class: "picture-board" }, this.#plane);
  }

  cover() {
    const side = this.#posts;
    if (!this.#mask) {
      const canvas = element("canvas", { width: side, height: side });
      const image = new ImageData(side, side);
      this.#mask = { context: canvas.getContext("2d"), image, pixels: new Uint32Array(image.data.buffer) };
      this.#image.after(canvas);
    }
    this.#paint({ rows: [0, side], cols: [0, side] }, pendingPixel);
    this.#mask.pixels.fill(0, this.#tokens * side);
  }

  reveal(block) {
    this.#paint(block, 0);
  }

  #paint({ rows, cols }, pixel) {
    const side = this.#posts;
    const end = cols[1] > this.#tokens ? side : cols[1];
    for (let from = rows[0]; from < rows[1]; from++) {
      this.#mask.pixels.fill(pixel, from * side + Math.max(cols[0], from + 1), from * side + end);
    }
  }

  // light also shows what was covered or revealed since it was last called.
  light(lights) {
    this.#mask?.context.putImageData(this.#mask.image, 0, 0);
    const percent = (posts) => `${(100 * posts) / this.#posts}%`;
    this.#lights.replaceChildren(...lights.map(({ role, block: { rows, cols } }) => {
      const box = element("div", { class: `light ${role}` });
      Object.assign(box.style, {
        top: percent(rows[0]), height: percent(rows[1] - rows[0]),
        left: percent(cols[0]), width: percent(cols[1] - cols[0]),
      });
      return box;
    }));
  }

  onPick(picked) {
    this.#image.addEventListener("click", (event) => {
      const post = (offset) => Math.min(this.#tokens, Math.floor((offset * this.#posts) / this.#image.clientWidth));
      const [from, to] = [post(event.offsetY), post(event.offsetX)];
      if (from >= 0 && from < to) picked(from, to);
    });
  }
}
