// The forest's backpointers, and the numbering of its trees. The numbers are those of `cyk trees --index`.
/* exported SYMBOL, TOKEN, PART, data, cells, element, make, treeAt, indexOf, switched, ownChoices */

/**
 * @typedef {object} Data
 * @property {string[]} tokens
 * @property {string[]} names
 * @property {string} gap What stands between the symbols of a form.
 * @property {[number, string, boolean][]} rules Number, text, and whether it is the user's own rule.
 * @property {number} ruleCount
 * @property {string} count
 * @property {number | null} root
 * @property {string | null} rejection
 * @property {[number, number, number, number, number, number[]][]} cells Kind, name, start, end,
 *   whether it is in a parse, and four numbers for each backpointer.
 * @property {string[]} likely Under a weighted grammar, how likely each cell of a parse is, such as `75%`.
 */
/** @typedef {{rule: number, parts: (Cell | undefined)[], closes: number}} Pointer */
/**
 * `counts` has the trees on each level. A tree's level is the number of times it closes a cycle.
 * @typedef {{kind: number, name: string, start: number, end: number, inParse: boolean, likely: string, pointers: Pointer[], counts: bigint[]}} Cell
 */
/**
 * A tree is a list of these in preorder.
 * @typedef {{cell: Cell, choice: number, parts: (Choice | undefined)[]}} Choice
 */

const [SYMBOL, TOKEN, PART] = [0, 1, 2];
const MOST_PICKS = 20000;
const HIGHEST_LEVEL = 500;

/** @param {string} id */
function element(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/**
 * @param {string} tag
 * @param {string} className
 * @param {(Node | string)[]} children
 */
function make(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

/** @type {Data} */
const data = JSON.parse(element("data").textContent ?? "");

/** @type {Cell[]} */
const cells = data.cells.map(([kind, name, start, end, inParse], index) => {
  const likely = (kind === SYMBOL && data.likely[index]) || "";
  return { kind, name: data.names[name], start, end, inParse: inParse === 1, likely, pointers: [], counts: [] };
});
data.cells.forEach(([, , , , , numbers], index) => {
  for (let at = 0; at < numbers.length; at += 4) {
    const [rule, left, right, closes] = numbers.slice(at, at + 4);
    cells[index].pointers.push({ rule, parts: [cells[left], cells[right]], closes });
  }
});

/** The cells of the forest, each after the parts of its backpointers that close no cycle. */
const partsFirst = (() => {
  /** @type {Cell[]} */
  const order = [];
  const entered = new Set();
  const tasks = cells.filter((cell) => cell.inParse).map((cell) => ({ cell, leaving: false }));
  for (let task; (task = tasks.pop()); ) {
    if (task.leaving) {
      order.push(task.cell);
    } else if (!entered.has(task.cell)) {
      entered.add(task.cell);
      tasks.push({ cell: task.cell, leaving: true });
      const parts = task.cell.pointers.flatMap((pointer) => (pointer.closes ? [] : pointer.parts));
      parts.forEach((cell) => cell && tasks.push({ cell, leaving: false }));
    }
  }
  return order;
})();

/**
 * @param {Cell | undefined} cell
 * @param {number} level
 */
function trees(cell, level) {
  return cell && cell.kind !== TOKEN ? cell.counts[level] : BigInt(level === 0);
}

/**
 * A cell's trees on one level come in blocks: one for each backpointer and each way to share the
 * level between its parts.
 * @param {Cell} cell
 * @param {number} level
 */
function* blocks(cell, level) {
  for (const [choice, { parts, closes }] of cell.pointers.entries()) {
    for (let share = 0; share <= level - closes; share++) {
      const levels = [share, level - closes - share];
      const right = trees(parts[1], levels[1]);
      yield { choice, parts, levels, right, size: trees(parts[0], share) * right };
    }
  }
}

/** @param {number} level */
function countUpTo(level) {
  for (let next = partsFirst[0].counts.length; next <= level; next++) {
    for (const cell of partsFirst) {
      let sum = 0n;
      for (const block of blocks(cell, next)) sum += block.size;
      cell.counts.push(sum);
    }
  }
}

/**
 * Grows a tree. `choose` gives a cell's backpointer and the states for its parts.
 * @template State
 * @param {State} state
 * @param {(cell: Cell, state: State) => [number, State[]]} choose
 * @returns {Choice[] | null} Null if the tree is too large to show.
 */
function grow(state, choose) {
  /** @type {Choice[]} */
  const picks = [];
  /** @type {{cell: Cell, state: State, into: (Choice | undefined)[], side: number}[]} */
  const tasks = [{ cell: cells[data.root ?? 0], state, into: [], side: 0 }];
  for (let task; (task = tasks.pop()); ) {
    /** @type {Choice} */
    const pick = { cell: task.cell, choice: 0, parts: [] };
    task.into[task.side] = pick;
    if (picks.push(pick) > MOST_PICKS) return null;
    if (pick.cell.kind === TOKEN) continue;
    const [choice, states] = choose(pick.cell, task.state);
    pick.choice = choice;
    for (const side of [1, 0]) {
      const cell = pick.cell.pointers[choice].parts[side];
      if (cell) tasks.push({ cell, state: states[side], into: pick.parts, side });
    }
  }
  return picks;
}

/**
 * The tree that has `index` trees before it, if there is one and it can be shown.
 * @param {bigint} index
 */
function treeAt(index) {
  const root = cells[data.root ?? 0];
  let level = 0;
  for (countUpTo(0); index >= root.counts[level]; countUpTo(++level)) {
    if (data.count !== "infinite" || level === HIGHEST_LEVEL) return null;
    index -= root.counts[level];
  }
  return grow({ level, index }, (cell, { level, index }) => {
    for (const { choice, levels, right, size } of blocks(cell, level)) {
      if (index < size) {
        return [choice, [{ level: levels[0], index: index / right }, { level: levels[1], index: index % right }]];
      }
      index -= size;
    }
    throw new Error("a cell's count is the sum of its blocks");
  });
}

/**
 * The number of trees before this one.
 * @param {Choice[]} picks
 */
function indexOf(picks) {
  /** @type {Map<Choice | undefined, {level: number, index: bigint}>} */
  const places = new Map();
  const place = (/** @type {Choice | undefined} */ pick) => places.get(pick) ?? { level: 0, index: 0n };
  for (const pick of picks.filter((pick) => pick.cell.kind !== TOKEN).reverse()) {
    const [left, right] = [place(pick.parts[0]), place(pick.parts[1])];
    const level = left.level + right.level + pick.cell.pointers[pick.choice].closes;
    countUpTo(level);
    let index = left.index * trees(pick.parts[1]?.cell, right.level) + right.index;
    for (const block of blocks(pick.cell, level)) {
      if (block.choice === pick.choice && block.levels[0] === left.level) break;
      index += block.size;
    }
    places.set(pick, { level, index });
  }
  const { level, index } = place(picks[0]);
  return picks[0].cell.counts.slice(0, level).reduce((sum, count) => sum + count, index);
}

/**
 * The picks that decide how a node is built: its own, and those of the stretches of its body.
 * Also the node's children.
 * @param {Choice} node
 */
function ownChoices(node) {
  const own = [node];
  const children = [];
  const pending = [...node.parts].reverse();
  while (pending.length > 0) {
    const pick = pending.pop();
    if (pick?.cell.kind === PART) {
      own.push(pick);
      pending.push(pick.parts[1], pick.parts[0]);
    } else if (pick) {
      children.push(pick);
    }
  }
  return { own, children };
}

/**
 * The tree with one node turned to its next alternative, and after the last to its first again.
 * @param {Choice[]} picks
 * @param {Choice} node
 */
function switched(picks, node) {
  const turned = ownChoices(node).own.findLast((pick) => pick.choice + 1 < pick.cell.pointers.length);
  const later = new Set(picks.slice(picks.indexOf(turned ?? node) + 1));
  const reset = new Set(ownChoices(node).own.filter((pick) => later.has(pick)));
  // A state is the old choice to keep, or null for a stretch of the node's body that starts afresh.
  return grow(/** @type {Choice | null | undefined} */ (picks[0]), (cell, old) => {
    if (cell.kind === PART && (old === null || (old && reset.has(old)))) return [0, [null, null]];
    if (old?.cell !== cell) return [cell.pointers.findIndex((pointer) => !pointer.closes), []];
    if (old === (turned ?? node)) return [turned ? old.choice + 1 : 0, [null, null]];
    return [old.choice, old.parts];
  });
}
