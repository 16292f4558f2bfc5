// The engine in a worker. New work ends the old.
/* exported Cancelled, byId, bytesOf, startWork */

/** @typedef {{message: string, line: number | null, column: number | null}} Note */
/** @typedef {{text: string, failure: string | null, notes: Note[], inputs: [string, string][]}} Reply */
/** @typedef {(request: object) => Promise<Reply>} Ask */

class Cancelled extends Error {}

/** @param {string} id */
function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/**
 * A file that is built into the page.
 * @param {string} name
 */
function bytesOf(name) {
  return Uint8Array.from(atob(byId(`file-${name}`).textContent ?? ""), (character) => character.charCodeAt(0));
}

/** The worker's whole program. It gets the module first, and then requests. */
function serve() {
  /** @type {Promise<WebAssembly.Instance>} */
  let instance;
  self.onmessage = async ({ data }) => {
    if (data instanceof WebAssembly.Module) {
      instance = WebAssembly.instantiate(data, { page: { now: () => performance.now() } });
      return;
    }
    try {
      const { memory, buffer, answer } = /** @type {{memory: WebAssembly.Memory} & Record<"buffer" | "answer", (length?: number) => number>} */ ((await instance).exports);
      // The memory can grow, and so move, in any call.
      const view = (/** @type {number} */ length, at = buffer(length) >>> 0) => new Uint8Array(memory.buffer, at, length);
      const request = new TextEncoder().encode(JSON.stringify(data, (_, value) => value?.toWellFormed?.() ?? value));
      view(request.length).set(request);
      self.postMessage(JSON.parse(new TextDecoder().decode(view(answer() >>> 0))));
    } catch {
      self.postMessage(null);
    }
  };
}

const compiled = new Response(new Blob([bytesOf("engine")]).stream().pipeThrough(new DecompressionStream("gzip")))
  .arrayBuffer()
  .then((bytes) => WebAssembly.compile(bytes));
const program = URL.createObjectURL(new Blob([`(${serve})()`], { type: "text/javascript" }));

/** @type {{worker: Worker | null, waiting: ((reply: Reply | null) => void)[], turn: number}} */
const engine = { worker: null, waiting: [], turn: 0 };

/** @param {Reply | null} reply What all who wait are told. */
function stopWorker(reply) {
  engine.worker?.terminate();
  engine.worker = null;
  engine.waiting.splice(0).forEach((tell) => tell(reply));
}

/** @param {WebAssembly.Module} module */
function startWorker(module) {
  const text = "this needs more memory than the browser gives; ask for less, or use the cyk command";
  const fail = () => stopWorker({ text, failure: "limit", notes: [], inputs: [] });
  const worker = new Worker(program);
  worker.onmessage = ({ data }) => engine.worker === worker && (data ? engine.waiting.shift()?.(data) : fail());
  worker.onerror = fail;
  worker.postMessage(module);
  return worker;
}

/**
 * Ends the work at hand. The function that it gives asks the engine, and throws `Cancelled` once newer work has started.
 * @returns {Ask}
 */
function startWork() {
  const turn = ++engine.turn;
  if (engine.waiting.length > 0) stopWorker(null);
  return async (request) => {
    const module = await compiled;
    if (turn !== engine.turn) throw new Cancelled();
    (engine.worker ??= startWorker(module)).postMessage(request);
    const reply = await new Promise((tell) => engine.waiting.push(tell));
    if (!reply || turn !== engine.turn) throw new Cancelled();
    return reply;
  };
}
