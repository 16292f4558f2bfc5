// The table, the input and the grammar, and what lights up when a span is pointed at.
/* global SYMBOL, data, cells, element, make */
/* exported spans, spanOf, drawTable, point, markCurrent, showFilled */

/** @typedef {{start: number, end: number, cells: Cell[], box: HTMLElement}} Span */

/** A box names so many symbols. Pointing at it lists them all. */
const MOST_NAMED = 4;
const tokenCount = data.tokens.length;

/**
 * Every span in the order of filling. The empty word has just its empty span.
 * @type {Span[]}
 */
const spans = [];
/** @type {Span[][]} */
const spansByStart = Array.from({ length: tokenCount + 1 }, () => []);
for (let size = Math.min(1, tokenCount); size <= tokenCount; size++) {
  for (let start = 0; start + size <= tokenCount; start++) {
    spansByStart[start][start + size] = { start, end: start + size, cells: [], box: make("td", "") };
    spans.push(spansByStart[start][start + size]);
  }
}

const ruleItems = new Map(data.rules.map(([rule, text]) => [rule, make("li", "", text)]));
const inputTokens = data.tokens.map((token) => make("span", "", token));
const footTokens = data.tokens.map((token) => make("th", "", token));
/** @type {Map<Cell, HTMLElement>} */
const cellNames = new Map();

/**
 * @param {{start: number, end: number} | undefined} place
 * @returns {Span | undefined}
 */
function spanOf(place) {
  return place && spansByStart[place.start][place.end];
}

/** @param {{start: number, end: number}} place */
function spanText({ start, end }) {
  return start === end ? "(ε)" : `(${start + 1},${end})`;
}

/** @param {Cell} cell */
function prominence({ inParse, likely }) {
  return Number(inParse) + (parseFloat(likely) || 0) * (likely.endsWith("×") ? 100 : 1);
}

/** @param {Span} span */
function fillBox(span) {
  const content = make("span", "");
  const preferred = new Set([...span.cells].sort((a, b) => prominence(b) - prominence(a)).slice(0, MOST_NAMED));
  for (const cell of span.cells.filter((cell) => preferred.has(cell))) {
    const name = make(cell.inParse ? "b" : "span", "", cell.name);
    cellNames.set(cell, name);
    content.append(...(content.hasChildNodes() ? [make("span", "comma", ", ")] : []), name);
    if (cell.likely) content.append(make("small", "", ` ${cell.likely}`));
  }
  if (span.cells.length > MOST_NAMED) content.append(make("span", "", ` +${span.cells.length - MOST_NAMED}`));
  span.box.append(content);
  span.box.tabIndex = span === spans.at(-1) ? 0 : -1;
  Object.assign(span.box.dataset, { start: span.start, end: span.end });
  span.box.setAttribute("aria-label", `${spanText(span)}: ${span.cells.map((cell) => cell.name).join(", ") || "empty"}`);
  span.box.addEventListener("pointerenter", () => point(span));
  span.box.addEventListener("focus", () => {
    element("table").querySelector("[tabindex='0']")?.setAttribute("tabindex", "-1");
    span.box.tabIndex = 0;
    point(span);
  });
  span.box.addEventListener("keydown", (event) => {
    const move = { ArrowLeft: [-1, -1], ArrowRight: [1, 1], ArrowUp: [0, 1], ArrowDown: [0, -1] }[event.key];
    if (!move || event.shiftKey) return;
    spansByStart[span.start + move[0]]?.[span.end + move[1]]?.box.focus();
    event.preventDefault();
  });
}

function drawTable() {
  cells.filter((cell) => cell.kind === SYMBOL).forEach((cell) => spanOf(cell)?.cells.push(cell));
  spans.forEach(fillBox);
  const body = make("tbody", "");
  for (let size = tokenCount; size >= Math.min(1, tokenCount); size--) {
    const boxes = spansByStart.flatMap((ends, start) => ends[start + size]?.box ?? []);
    body.append(make("tr", "", make("th", "", String(size)), ...boxes));
  }
  const numbers = data.tokens.map((_, index) => make("th", "", String(index + 1)));
  const foot = [footTokens, numbers].map((row) => make("tr", "", make("th", ""), ...row));
  element("table").append(body, make("tfoot", "", ...foot));
  element("table").classList.toggle("crowded", spans.some((span) => (span.box.textContent ?? "").length > 20));
  element("input").append(...(tokenCount > 0 ? inputTokens : [make("span", "", "ε")]));
  data.rules.forEach(([rule, , isOwn]) => isOwn && element("grammar").append(ruleItems.get(rule) ?? ""));
  if (data.rules.length < data.ruleCount) {
    element("grammar-hint").textContent = `the ${data.rules.length} of its ${data.ruleCount} rules that the table uses`;
  }
  point(undefined);
}

/** @param {string[]} classNames */
function clear(...classNames) {
  for (const className of classNames) {
    document.querySelectorAll(`.${className}`).forEach((marked) => marked.classList.remove(className));
  }
}

/**
 * @param {Pointer} pointer
 * @param {boolean} withText
 */
function lightPointer({ rule, parts }, withText) {
  const sides = ["left", "right"];
  ruleItems.get(rule)?.classList.add("lit");
  const split = parts[0] && parts[1];
  parts.forEach((part, side) => split && spanOf(part)?.box.classList.add(sides[side]));
  if (!withText) return;
  const named = parts.flatMap((part, side) => (part && split ? [" ", make("span", sides[side], `${part.name} ${spanText(part)}`)] : []));
  element("backpointers").append(make("p", "", `(${ruleItems.get(rule)?.textContent}${split ? `, ${split.start}` : ""})`, ...named));
}

/**
 * Lights a span, its tokens, its backpointers' rules, and the two cells of each split.
 * @param {Span | undefined} span
 */
function point(span) {
  const MOST_LISTED = 300;
  const panel = element("backpointers");
  panel.replaceChildren();
  clear("lit", "left", "right");
  if (!span) {
    const weights = data.likely.length > 0 ? " A percentage says how likely a symbol is on its span." : "";
    panel.append(make("p", "hint", `Point at a cell to see its backpointers.${weights}`));
    return;
  }
  const names = span.cells.map((cell) => (cell.likely ? `${cell.name} ${cell.likely}` : cell.name)).join(", ");
  panel.append(make("p", "", make("b", "", `${spanText(span)} = ${names ? `{${names}}` : "∅"}`)));
  const pointers = span.cells.flatMap((cell) => cell.pointers);
  pointers.forEach((pointer, index) => lightPointer(pointer, index < MOST_LISTED));
  if (pointers.length > MOST_LISTED) panel.append(make("p", "hint", `and ${pointers.length - MOST_LISTED} more`));
  span.box.classList.remove("left", "right");
  const tokens = [inputTokens, footTokens].flatMap((row) => row.slice(span.start, span.end));
  [span.box, ...tokens].forEach((lit) => lit.classList.add("lit"));
}

/** @param {Choice[]} picks */
function markCurrent(picks) {
  clear("current");
  for (const { cell, choice } of picks.filter((pick) => pick.cell.kind === SYMBOL)) {
    [cellNames.get(cell), ruleItems.get(cell.pointers[choice].rule)].forEach((used) => used?.classList.add("current"));
  }
}

/** @param {number} filled */
function showFilled(filled) {
  spans.forEach((span, index) => span.box.classList.toggle("unfilled", index >= filled));
  element("step").textContent = `${filled} of ${spans.length} cells filled`;
}
