// The page's state, which is in its address, and what an edit sets going.
/* global Cancelled, byId, bytesOf, startWork, field, box, node, showReading, showResult, drawGutter, VIEWS, drawing */
/* exported useInput */

const TEXTS = ["grammar", "input", "other", "list"];
/** An edit is answered once typing has paused for so many milliseconds. */
const PAUSE = 120;
const EXTENSIONS = /** @type {Record<string, string>} */ ({ svg: "svg", dot: "dot", latex: "tex" });
const page = { view: "trees", timer: 0, ask: startWork() };

const asked = () => ({ grammar: field("grammar-text").value, input: field("input-text").value, precedence: box("precedence").checked });

function writeAddress() {
  const texts = TEXTS.map((key) => [key, field(`${key}-text`).value]).filter(([, value], index) => index < 2 || value);
  const pairs = [...texts, ...(box("precedence").checked ? [["precedence", "1"]] : []), ...(page.view === "trees" ? [] : [["view", page.view]])];
  const hash = new URLSearchParams(pairs).toString().replaceAll("+", "%20");
  // Browsers refuse a longer address, and one that changes too often.
  try {
    history.replaceState(null, "", hash.length < 1000000 ? `#${hash}` : "#");
  } catch {
    // The next edit tries again.
  }
}

/** @param {Ask} ask */
async function answer(ask) {
  const request = asked();
  const question = (/** @type {object} */ more) => ask({ ...request, ...more });
  const reading = await question({ question: "read" });
  showReading(reading);
  const verdict = reading.failure ? reading : await question({ question: "check" });
  showResult(verdict);
  // A count can take far longer than a view, so a long input's comes last.
  const count = async () => verdict.failure || showResult(verdict, await question({ question: "count" }));
  if (request.input.length <= 200) await count();
  const shown = reading.failure ? [] : await VIEWS[page.view].show(question);
  if (shown) byId("view").replaceChildren(...shown);
  byId("view").classList.remove("stale");
  if (request.input.length > 200) await count();
  byId("status").textContent = "";
  byId("panel").setAttribute("aria-busy", "false");
}

/** @param {unknown} error */
function unlessCancelled(error) {
  if (!(error instanceof Cancelled)) byId("result").replaceChildren(node("span", "bad", `The page has failed: ${error}`));
}

function refresh(pause = 0) {
  const ask = (page.ask = startWork());
  byId("view").classList.add("stale");
  byId("panel").setAttribute("aria-busy", "true");
  clearTimeout(page.timer);
  page.timer = setTimeout(() => {
    byId("status").textContent = "working…";
    writeAddress();
    answer(ask).catch(unlessCancelled);
  }, pause);
}

/**
 * @param {string} name
 * @param {object} request
 * @param {string} format
 */
async function download(name, request, format) {
  const { text, failure } = await page.ask({ ...asked(), ...request, format });
  if (failure) return byId("view").prepend(node("section", "bad", `There is no ${name} to download: ${text.split("\n")[0]}`));
  const href = URL.createObjectURL(new Blob([text, "\n"], { type: format === "svg" ? "image/svg+xml" : "text/plain" }));
  Object.assign(document.createElement("a"), { href, download: `${name}.${EXTENSIONS[format]}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

/** @param {string} view */
function choose(view) {
  page.view = Object.hasOwn(VIEWS, view) ? view : "trees";
  for (const name of Object.keys(VIEWS)) {
    byId(`tab-${name}`).setAttribute("aria-selected", String(name === page.view));
    byId(`tab-${name}`).tabIndex = name === page.view ? 0 : -1;
  }
  byId("panel").setAttribute("aria-labelledby", `tab-${page.view}`);
  document.querySelectorAll("[data-view]").forEach((part) => part.toggleAttribute("hidden", part.getAttribute("data-view") !== page.view));
  const groups = (VIEWS[page.view].downloads ?? []).map(([name, request, formats]) => {
    const buttons = formats.map((format) => {
      const label = format === "latex" ? "LaTeX" : format.toUpperCase();
      const onclick = () => download(name, request(), format).catch(unlessCancelled);
      return Object.assign(node("button", "", label), { onclick, ariaLabel: `Download the ${name} as ${label}` });
    });
    return node("span", "", `Save the ${name}:`, ...buttons);
  });
  byId("downloads").replaceChildren(...groups);
  byId("view").replaceChildren();
  drawing.seed = null;
  refresh();
}

/** @param {string} text */
function useInput(text) {
  field("input-text").value = text;
  choose("trees");
  byId("tab-trees").focus();
}

/** @param {HTMLOptionElement} option */
function loadSample({ value, dataset }) {
  field("grammar-text").value = new TextDecoder().decode(bytesOf(value));
  field("input-text").value = dataset.input ?? "";
  box("precedence").checked = "precedence" in dataset;
}

function start() {
  const [samples, names] = [/** @type {HTMLSelectElement} */ (byId("samples")), Object.keys(VIEWS)];
  const readAddress = () => {
    const given = new URLSearchParams(location.hash.slice(1));
    TEXTS.forEach((key) => (field(`${key}-text`).value = given.get(key) ?? ""));
    box("precedence").checked = given.has("precedence");
    if (!given.has("grammar")) loadSample(samples.options[1]);
    choose(given.get("view") ?? "trees");
  };
  for (const [index, name] of names.entries()) {
    const tab = Object.assign(node("button", "", VIEWS[name].title), { id: `tab-${name}`, role: "tab", onclick: () => choose(name) });
    tab.addEventListener("keydown", (event) => {
      const next = { ArrowLeft: index - 1, ArrowRight: index + 1, Home: 0, End: -1 }[event.key];
      if (next === undefined) return;
      event.preventDefault();
      choose(names.at(next % names.length) ?? name);
      byId(`tab-${page.view}`).focus();
    });
    byId("tabs").append(tab);
  }
  TEXTS.forEach((key) => byId(`${key}-text`).addEventListener("input", () => refresh(PAUSE)));
  ["precedence", "layout", "arrows", "steps"].forEach((id) => byId(id).addEventListener("change", () => refresh()));
  ["input", "scroll"].forEach((event) => byId("grammar-text").addEventListener(event, drawGutter));
  byId("grammar-text").addEventListener("input", () => (samples.value = ""));
  new ResizeObserver(drawGutter).observe(byId("grammar-text"));
  samples.addEventListener("change", () => {
    if (samples.value) loadSample(samples.selectedOptions[0]);
    refresh();
  });
  byId("draw").addEventListener("click", () => {
    drawing.seed = Math.floor(Math.random() * 1e9);
    refresh();
  });
  addEventListener("hashchange", readAddress);
  readAddress();
}

start();
