// The grammar's and the input's fields, with errors and doubts at their lines, and the verdict.
/* global byId */
/* exported field, box, node, link, noteList, countText, showReading, showResult, drawGutter */

const LINE_HEIGHT = 20;
/** @type {Map<number | null, string>} */
let markedLines = new Map();

/** @param {string} id */
function field(id) {
  return /** @type {HTMLTextAreaElement} */ (byId(id));
}

/** @param {string} id */
function box(id) {
  return /** @type {HTMLInputElement} */ (byId(id));
}

/**
 * @param {string} tag
 * @param {string} className
 * @param {(Node | string)[]} children
 */
function node(tag, className, ...children) {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children);
  return made;
}

/**
 * @param {string} text
 * @param {() => void} action
 */
function link(text, action) {
  return Object.assign(node("button", "link", text), { onclick: action });
}

/**
 * Puts the caret at a note's place, and selects so many characters.
 * @param {HTMLTextAreaElement} area
 * @param {Note} note
 */
function goTo(area, { line, column }, length = 1) {
  const lines = area.value.split("\n").slice(0, line ?? 1);
  const before = [...(lines.pop() ?? "")].slice(0, (column ?? 1) - 1).join("");
  const at = [...lines, before].join("\n").length;
  area.focus();
  area.setSelectionRange(at, at + length);
  area.scrollTop = (lines.length - 1) * LINE_HEIGHT;
}

/** Numbers the lines that are in sight. */
function drawGutter() {
  const { value, scrollTop, clientHeight } = field("grammar-text");
  const [first, count] = [Math.floor(scrollTop / LINE_HEIGHT), value.split("\n").length];
  const numbers = Array.from({ length: Math.min(count - first, Math.ceil(clientHeight / LINE_HEIGHT) + 1) }, (_, index) => {
    const number = node("div", markedLines.get(first + index + 1) ?? "", String(first + index + 1));
    number.style.top = `${6 + (first + index) * LINE_HEIGHT - scrollTop}px`;
    return number;
  });
  byId("gutter").replaceChildren(...numbers);
}

/**
 * @param {Reply} reply
 * @param {HTMLTextAreaElement} area
 */
function noteList({ notes, failure }, area) {
  return notes.map((note) => {
    const place = note.line === null ? [] : [link(`Line ${note.line}, column ${note.column}`, () => goTo(area, note)), ": "];
    return node("li", failure ? "error" : "warning", ...place, note.message);
  });
}

/** @param {Reply} reply */
function showReading(reply) {
  markedLines = new Map(reply.notes.map((note) => [note.line, reply.failure ? "error" : "warning"]));
  byId("reading").textContent = reply.failure ? "" : `read as ${reply.text}`;
  byId("notes").replaceChildren(...noteList(reply, field("grammar-text")));
  field("grammar-text").setAttribute("aria-invalid", String(reply.failure === "grammar"));
  drawGutter();
}

/** @param {string} digits */
function countText(digits) {
  if (digits === "infinite") return "infinitely many trees";
  const head = digits.length % 3 || 3;
  return `${digits.slice(0, head)}${digits.slice(head).replace(/.../g, ",$&")} ${digits === "1" ? "tree" : "trees"}`;
}

/**
 * @param {Reply} verdict
 * @param {Reply} [count]
 */
function showResult(verdict, count) {
  const [note] = verdict.notes;
  const show = (/** @type {(Node | string)[]} */ ...parts) => byId("result").replaceChildren(...parts);
  if (verdict.failure === "rejected") {
    const [headline, ...rest] = verdict.text.replace("rejected: ", "").split("\n");
    const find = link("Show me", () => goTo(field("input-text"), note, note.message.length));
    show(node("strong", "bad", "Rejected"), `: ${headline} `, find, node("pre", "", rest.join("\n")));
  } else if (verdict.failure) {
    show(node("span", "bad", verdict.failure === "grammar" ? "The grammar has an error." : `${verdict.failure}: ${verdict.text}`));
  } else if (count && !count.failure) {
    show(node("strong", "good", "Accepted"), ": ", node("strong", "", countText(count.text)));
  } else {
    show(node("strong", "good", "Accepted"), count ? `, but not counted: ${count.text}` : ", counting the trees…");
  }
}
