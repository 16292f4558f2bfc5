// The current tree as a picture, and as a leftmost derivation.
/* global SYMBOL, TOKEN, PART, data, element, ownChoices */
/* exported drawTree, derivationText */

/** @typedef {{pick: Choice, children: Shown[], ambiguous: boolean, width: number, strip: number, centre: number, inset: number, left: number, depth: number}} Shown */

const [LEVEL, BOX] = [44, 24];
const LONGEST_DERIVATION = 200000;
/** The size of a percentage beside a name. */
const SMALL = 0.8;

/**
 * How likely a node is, unless it is in every tree.
 * @param {Cell} cell
 */
function doubt({ likely }) {
  return ["", "100%"].includes(likely) ? "" : ` ${likely}`;
}

/**
 * @param {Element} parent
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 */
function shape(parent, tag, attributes) {
  const made = document.createElementNS(element("tree").namespaceURI, tag);
  Object.entries(attributes).forEach(([name, value]) => made.setAttribute(name, String(value)));
  return parent.appendChild(made);
}

/**
 * The nodes of a tree in preorder, each with a strip of its own.
 * @param {Choice[]} picks
 */
function layOut(picks) {
  const ruler = /** @type {CanvasRenderingContext2D} */ (document.createElement("canvas").getContext("2d"));
  ruler.font = `14px ${getComputedStyle(element("tree")).fontFamily}`;
  /** @type {Map<Choice, Shown>} */
  const shown = new Map();
  for (const pick of picks.filter((pick) => pick.cell.kind !== PART).reverse()) {
    const { own, children: below } = ownChoices(pick);
    const children = below.flatMap((child) => shown.get(child) ?? []);
    let total = 0;
    const centres = children.map((child) => (total += child.strip) - child.strip + child.centre);
    const width = ruler.measureText(pick.cell.name).width + ruler.measureText(doubt(pick.cell)).width * SMALL + 14;
    const [half, middle] = [width / 2 + 4, ((centres[0] ?? 0) + (centres.at(-1) ?? 0)) / 2];
    const inset = Math.max(0, half - middle);
    const ambiguous = own.some((choice) => choice.cell.pointers.length > 1);
    const strip = inset + Math.max(total, middle + half);
    shown.set(pick, { pick, children, ambiguous, width, strip, centre: inset + middle, inset, left: 0, depth: 0 });
  }
  const nodes = [...shown.values()].reverse();
  for (const node of nodes) {
    let left = node.left + node.inset;
    for (const child of node.children) {
      [child.left, child.depth] = [left, node.depth + 1];
      left += child.strip;
    }
  }
  return nodes;
}

/**
 * @param {Choice[]} picks
 * @param {(cell: Cell) => void} onPoint
 * @param {(node: Choice) => void} onSwitch
 * @returns {Map<Choice, Element>} The ambiguous nodes.
 */
function drawTree(picks, onPoint, onSwitch) {
  const [svg, nodes, switches] = [element("tree"), layOut(picks), new Map()];
  const isEmpty = (/** @type {Shown} */ node) => node.pick.cell.kind === SYMBOL && node.children.length === 0;
  const top = (/** @type {number} */ depth) => 2 + depth * LEVEL;
  const bottom = top(Math.max(...nodes.map((node) => node.depth + Number(isEmpty(node)))));
  svg.replaceChildren();
  svg.setAttribute("width", String(Math.ceil(nodes[0].strip)));
  svg.setAttribute("height", String(bottom + BOX + 2));
  for (const node of nodes) {
    const { cell } = node.pick;
    const [x, y] = [node.left + node.centre, cell.kind === TOKEN ? bottom : top(node.depth)];
    for (const child of node.children) {
      const fall = child.pick.cell.kind === TOKEN ? `V${bottom}` : "";
      shape(svg, "path", { d: `M${x} ${y + BOX}L${child.left + child.centre} ${y + LEVEL}${fall}` });
    }
    if (isEmpty(node)) {
      shape(svg, "path", { d: `M${x} ${y + BOX}V${y + LEVEL}` });
      shape(shape(svg, "g", { class: "empty" }), "text", { x, y: y + LEVEL + 15 }).textContent = "ε";
    }
    const button = { class: "ambiguous", role: "button", tabindex: 0, "aria-label": `${cell.name}: next alternative` };
    const group = shape(svg, "g", node.ambiguous ? button : { class: cell.kind === TOKEN ? "token" : "symbol" });
    shape(group, "rect", { x: x - node.width / 2, y, width: node.width, height: BOX, rx: 5 });
    const text = shape(group, "text", { x, y: y + 17 });
    text.textContent = cell.name;
    if (doubt(cell)) shape(text, "tspan", { "font-size": `${SMALL}em` }).textContent = doubt(cell);
    ["pointerenter", "focusin"].forEach((event) => group.addEventListener(event, () => onPoint(cell)));
    if (node.ambiguous) {
      switches.set(node.pick, group);
      group.addEventListener("click", () => onSwitch(node.pick));
      group.addEventListener("keydown", (event) => {
        if (!["Enter", " "].includes(/** @type {KeyboardEvent} */ (event).key)) return;
        event.preventDefault();
        onSwitch(node.pick);
      });
    }
  }
  return switches;
}

/** @param {Choice[]} picks */
function derivationText(picks) {
  const form = [picks[0]];
  let text = picks[0].cell.name;
  for (const pick of picks.filter((pick) => pick.cell.kind === SYMBOL)) {
    if (text.length > LONGEST_DERIVATION) return `${text} ⇒ …`;
    form.splice(form.indexOf(pick), 1, ...ownChoices(pick).children);
    text += ` ⇒ ${form.map((symbol) => symbol.cell.name).join(data.gap) || "ε"}`;
  }
  return text;
}
