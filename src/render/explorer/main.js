// The page's state, its buttons and its keys.
/* global data, element, treeAt, indexOf, switched, drawTree, derivationText, spans, spanOf, drawTable, point, markCurrent, showFilled */

const state = { index: 0n, filled: spans.length };
const numberField = /** @type {HTMLInputElement} */ (element("tree-number"));

/**
 * @param {string} id
 * @param {boolean} disabled A disabled button would lose the keyboard's focus, so it only says so.
 */
function disable(id, disabled) {
  element(id).setAttribute("aria-disabled", String(disabled));
}

/**
 * @param {Choice[] | null} picks
 * @param {number} [focused] The place in preorder of the node that keeps the focus.
 */
function showTree(picks, focused) {
  if (picks) {
    state.index = indexOf(picks);
    const onSwitch = (/** @type {Choice} */ node) => showTree(switched(picks, node), picks.indexOf(node));
    const switches = drawTree(picks, (cell) => point(spanOf(cell)), onSwitch);
    /** @type {SVGElement | undefined} */ (switches.get(picks[focused ?? -1]))?.focus({ preventScroll: true });
    element("derivation").textContent = derivationText(picks);
    element("tree-hint").textContent = switches.size > 0 ? "Click a yellow node for its next alternative." : "";
    markCurrent(picks);
  } else {
    element("tree-hint").textContent = "That tree does not exist, or is too large to show.";
  }
  numberField.value = String(state.index + 1n);
  numberField.style.width = `${numberField.value.length + 4}ch`;
  disable("previous-tree", state.index === 0n);
  disable("next-tree", numberField.value === data.count);
}

/** @param {bigint} by */
function stepTree(by) {
  const isAtEnd = by < 0n ? state.index === 0n : String(state.index + 1n) === data.count;
  if (data.root !== null && !isAtEnd) showTree(treeAt(state.index + by));
}

/** @param {number} filled */
function fillTo(filled) {
  state.filled = Math.max(0, Math.min(spans.length, filled));
  showFilled(state.filled);
  ["clear-table", "previous-step"].forEach((id) => disable(id, state.filled === 0));
  ["next-step", "fill-table"].forEach((id) => disable(id, state.filled === spans.length));
}

/** @param {number} filled */
function stepTable(filled) {
  fillTo(filled);
  point(spans[state.filled - 1]);
}

/** @param {KeyboardEvent} event */
function onKey(event) {
  const by = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
  const isTyping = event.target instanceof Element && event.target.matches("input, textarea, select");
  if (!by || event.defaultPrevented || isTyping || !numberField.isConnected || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  const isInTable = element("table-panel").contains(document.activeElement);
  if (event.shiftKey || isInTable || data.root === null) stepTable(state.filled + by);
  else stepTree(BigInt(by));
}

function start() {
  const trees = { 1: "1 tree", infinite: "infinitely many trees" }[data.count] ?? `${data.count} trees`;
  document.title = `${data.tokens.join(data.gap) || "ε"} · parse forest`;
  element("verdict").textContent = `Accepted: ${trees}`;
  element("verdict").hidden = data.rejection !== null;
  element("rejection").textContent = data.rejection;
  element("rejection").hidden = data.rejection === null;
  element("tree-panel").hidden = data.root === null;
  drawTable();
  fillTo(spans.length);
  if (data.root !== null) showTree(treeAt(0n));

  const actions = {
    "previous-tree": () => stepTree(-1n),
    "next-tree": () => stepTree(1n),
    "clear-table": () => stepTable(0),
    "previous-step": () => stepTable(state.filled - 1),
    "next-step": () => stepTable(state.filled + 1),
    "fill-table": () => stepTable(spans.length),
  };
  Object.entries(actions).forEach(([id, action]) => element(id).addEventListener("click", action));
  numberField.addEventListener("change", () => {
    showTree(/^0*[1-9]\d*$/.test(numberField.value) ? treeAt(BigInt(numberField.value) - 1n) : null);
  });
  // The playground starts the explorer anew for each input, and this replaces the last one's handler.
  document.onkeydown = onKey;
}

start();
