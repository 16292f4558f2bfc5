// The tabs. The engine draws every picture but the explorer's, and the explorer is the one that `cyk forest` writes.
/* global explore, byId, field, box, node, link, noteList, countText, useInput */
/* exported VIEWS, drawing */

/** @typedef {(question: object) => Promise<Reply>} Question */
/**
 * `downloads` has for each picture its name, its request and its formats.
 * @typedef {{title: string, show: (ask: Question) => Promise<Node[] | null>, downloads?: [string, () => object, string[]][]}} View
 */

/** The explorer works on the page's own thread, so it gets no more than this. */
const LARGEST_EXPLORER = 400000;
const MOST_LISTED = 500;
/** @type {{seed: number | null}} */
const drawing = { seed: null };

/** @param {(Node | string)[]} children */
function card(...children) {
  return Object.assign(node("section", "", ...children), { tabIndex: 0 });
}

/**
 * A reply as `show` has it, or why there is none.
 * @param {Reply} reply
 * @param {(text: string) => Node} show
 */
function shown({ text, failure }, show = (text) => node("pre", "", text)) {
  if (failure === "rejected") return card(node("p", "hint", "The input is rejected, so it has no trees. The table shows how far it gets."));
  return card(failure ? node("p", "bad", `${failure}: ${text}`) : show(text));
}

/**
 * A picture, with its style kept to itself.
 * @param {string} svg
 */
function picture(svg) {
  const [frame, drawn] = [node("div", "picture"), new DOMParser().parseFromString(svg, "image/svg+xml").documentElement];
  // It shrinks to fit, but not so far that it cannot be read.
  drawn.setAttribute("style", `display: block; margin: auto; height: auto; max-width: max(100%, ${0.6 * Number(drawn.getAttribute("width"))}px)`);
  frame.attachShadow({ mode: "open" }).append(drawn);
  return frame;
}

/** @param {Reply} reply */
function offer({ inputs }) {
  return inputs.map(([label, text]) => card(link(`Parse ${label}`, () => useInput(text))));
}

const treeNumber = () => box("tree-number")?.value ?? "1";
const tableRequest = () => ({ question: "table", layout: field("layout").value, arrows: box("arrows").checked, steps: false });

/** @param {Question} ask */
async function showTrees(ask) {
  const page = await ask({ question: "explorer" });
  if (!page.failure && page.text.length < LARGEST_EXPLORER) {
    const body = new DOMParser().parseFromString(page.text, "text/html").body;
    byId("view").replaceChildren(...body.querySelectorAll("header, main, #data"));
    explore();
    return null;
  }
  const tree = await ask({ question: "tree", number: "1", format: "svg" });
  if (tree.failure) return [shown(tree)];
  const derivation = await ask({ question: "derivation", number: "1", format: "text" });
  const note = card(node("p", "hint", "This input is too large to step through, so here is its first tree."));
  return [note, shown(tree, picture), shown(derivation, (text) => node("p", "flowing", text.length > 50000 ? `${text.slice(0, 50000)} …` : text))];
}

/** @param {Question} ask */
async function showList(ask) {
  const lines = field("list-text").value.replace(/\n$/, "").split("\n");
  const items = [];
  if (!field("list-text").value) return [card(node("p", "hint", "Each line gets its verdict. An empty line is the empty word."))];
  for (const input of lines.slice(0, MOST_LISTED)) {
    const { text, failure } = await ask({ question: "count", input });
    const verdict = failure ? `${failure === "rejected" ? "" : `${failure}: `}${text.split("\n")[0]}` : `accepted: ${countText(text)}`;
    items.push(node("li", "", link(input || "ε", () => useInput(input)), " ", node("span", failure ? "bad" : "good", verdict)));
  }
  const rest = lines.length > MOST_LISTED ? [node("p", "hint", `Only the first ${MOST_LISTED} lines are parsed here; cyk count --lines takes any number.`)] : [];
  return [card(...rest, node("ul", "inputs", ...items))];
}

/** @type {Record<string, View>} */
const VIEWS = {
  trees: {
    title: "Trees",
    show: showTrees,
    downloads: [
      ["tree", () => ({ question: "tree", number: treeNumber() }), ["svg", "dot", "latex"]],
      ["derivation", () => ({ question: "derivation", number: treeNumber() }), ["latex"]],
      ["table", tableRequest, ["svg", "latex"]],
    ],
  },
  forest: {
    title: "Forest",
    async show(ask) {
      const forest = await ask({ question: "forest", format: "svg" });
      return [shown(forest, picture), ...(forest.failure === "rejected" ? [] : [shown(await ask({ question: "places" }))])];
    },
    downloads: [["forest", () => ({ question: "forest" }), ["svg", "dot"]]],
  },
  table: {
    title: "Table",
    async show(ask) {
      const table = shown(await ask({ ...tableRequest(), format: "svg" }), picture);
      return box("steps").checked ? [table, shown(await ask({ ...tableRequest(), format: "text", steps: true }))] : [table];
    },
    downloads: [["table", tableRequest, ["svg", "latex"]]],
  },
  list: { title: "Many inputs", show: showList },
  analysis: { title: "Properties", show: async (ask) => [shown(await ask({ question: "analysis" }))] },
  ambiguity: {
    title: "Is it ambiguous?",
    async show(ask) {
      const verdict = await ask({ question: "ambiguity" });
      return [...offer(verdict), shown(verdict)];
    },
  },
  cnf: { title: "Normal form", show: async (ask) => [shown(await ask({ question: "cnf" }))] },
  sentences: {
    title: "Sentences",
    async show(ask) {
      const reply = await ask({ question: "sentences", seed: drawing.seed });
      const items = reply.inputs.map(([label, text]) => node("li", "", link(label, () => useInput(text))));
      const hint = items.length === 0 ? "The grammar has no sentence." : `${drawing.seed === null ? "The shortest sentences" : "Random sentences"}. Pick one to parse it.`;
      return [reply.failure ? shown(reply) : card(node("p", "hint", hint), node("ul", "inputs", ...items))];
    },
  },
  compare: {
    title: "Compare",
    async show(ask) {
      if (!field("other-text").value.trim()) return [card(node("p", "hint", "Give a second grammar, to find a shortest input that only one of the two accepts."))];
      const reply = await ask({ question: "compare", other: field("other-text").value });
      const notes = reply.notes.length > 0 ? [card(node("ul", "notes", ...noteList(reply, field("other-text"))))] : [];
      return reply.failure === "grammar" ? notes : [...notes, ...offer(reply), shown(reply)];
    },
  },
};
