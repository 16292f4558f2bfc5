// Headless Chromium on pages that `cyk` writes. CYK, CHROMIUM and PLAYGROUND name the two programs and that page.
import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const root = fileURLToPath(new URL("../..", import.meta.url));
const binary = process.env.CYK ?? join(root, "target/release/cyk");
export const playground = process.env.PLAYGROUND ?? join(root, "target/playground.html");

export function cyk(...args) {
  const { status, stdout, stderr, error } = spawnSync(binary, args, { cwd: root, encoding: "utf8" });
  if (status !== 0 && status !== 1) throw error ?? new Error(stderr);
  return stdout.trim();
}

export function launch() {
  const executablePath = process.env.CHROMIUM ?? execFileSync("which", ["chromium"], { encoding: "utf8" }).trim();
  return chromium.launch({ executablePath });
}

/** `problems` collects errors, dialogs and requests. A blob is the page's own data. */
async function open(browser, file, hash, options) {
  const [page, url, problems] = [await browser.newPage(options), pathToFileURL(file).href, []];
  page.on("console", (message) => problems.push(message.text()));
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("dialog", (dialog) => problems.push(dialog.message()));
  page.context().on("request", (request) => request.url() === url || request.url().startsWith("blob:") || problems.push(request.url()));
  await page.goto(url + hash);
  return { page, problems };
}

/** Opens the explorer for a grammar and an input. */
export async function explore(browser, grammar, input, options = {}) {
  const folder = mkdtempSync(join(tmpdir(), "cyk-"));
  const file = join(folder, "parse.html");
  cyk("forest", grammar, input, "-o", file);
  const opened = await open(browser, file, "", options);
  rmSync(folder, { recursive: true });
  return opened;
}

/** Waits until the playground has answered the last edit. */
export const settled = (page) => page.waitForSelector("#panel[aria-busy='false']", { state: "attached" });

/** Opens the playground at the address of a state. */
export async function play(browser, state = {}, options = {}) {
  const hash = Object.entries(state).map(([key, value]) => `${key}=${encodeURIComponent(value)}`);
  const opened = await open(browser, playground, `#${hash.join("&")}`, options);
  await settled(opened.page);
  return opened;
}
