// The explorer in a real browser, checked against the command.
import assert from "node:assert/strict";
import { after, test } from "node:test";
import { cyk, explore, launch } from "./browser.js";

const browser = await launch();
after(() => browser.close());

const LADDER = ["samples/ladder.cfg", "aabbcc"];
const ENGLISH = ["samples/english.cfg", "I saw a fox on the hill with a lens"];

function withPage(name, source, check, options) {
  test(name, async () => {
    const { page, problems } = await explore(browser, ...source, options);
    await check(page, source);
    assert.deepEqual(problems, []);
    await page.close();
  });
}

const spans = (page, mark) => page.$$eval(`td.${mark}`, (cells) => cells.map((cell) => `${cell.dataset.start}-${cell.dataset.end}`));

/** The page shows tree number `number`, and its derivation is the one that `cyk derive` prints. */
async function assertShows(page, source, number) {
  const shown = await page.inputValue("#tree-number");
  assert.equal(shown, String(number ?? shown));
  assert.equal(await page.textContent("#derivation"), cyk("derive", ...source, "--index", shown));
}

withPage("pointing at a cell lights its span, its backpointers and the two cells of its split", LADDER, async (page) => {
  await page.hover("td[data-start='2'][data-end='6']");
  assert.deepEqual([await spans(page, "lit"), await spans(page, "left"), await spans(page, "right")], [["2-6"], ["2-4"], ["4-6"]]);
  assert.deepEqual(await page.locator("h1 .lit").allTextContents(), ["b", "b", "c", "c"]);
  assert.deepEqual(await page.locator("#grammar .lit").allTextContents(), ["B → VW"]);
  assert.match(await page.textContent("#backpointers"), /\(B → VW, 4\) V \(3,4\) W \(5,6\)/);
});

withPage("a weighted forest shows how likely its cells are", ["samples/english.pcfg", "I saw a fox with a lens"], async (page) => {
  await page.hover("td[data-start='1'][data-end='4']");
  assert.match(await page.textContent("#backpointers"), /60%/);
});

withPage("clicking an ambiguous node switches its alternative, and then back", LADDER, async (page, source) => {
  for (const number of [1, 2, 1]) {
    await assertShows(page, source, number);
    await page.click("#tree .ambiguous");
  }
});

withPage("the keyboard steps through trees, switches a node, and fills the table", ENGLISH, async (page, source) => {
  for (const number of [1, 2, 3, 4, 5, 5]) {
    await assertShows(page, source, number);
    await page.keyboard.press("ArrowRight");
  }
  await page.locator("#tree .ambiguous").last().focus();
  await page.keyboard.press("Enter");
  await assertShows(page, source, 4);
  await page.click("#clear-table");
  await page.keyboard.press("ArrowRight");
  await page.keyboard.press("Shift+ArrowRight");
  assert.deepEqual([await spans(page, "lit"), (await spans(page, "unfilled")).length], [["1-2"], 53]);
  await page.focus("td[tabindex='0']");
  await page.keyboard.press("ArrowDown");
  assert.deepEqual(await spans(page, "lit"), ["0-9"]);
});

withPage("10⁵⁰ trees have their exact count, and any of them can be shown", ["S → SS | a", "a".repeat(90)], async (page, source) => {
  assert.equal(await page.textContent("#verdict"), `Accepted: ${cyk("count", ...source)} trees`);
  await page.fill("#tree-number", String(10n ** 40n));
  await page.keyboard.press("Enter");
  await page.click("#next-tree");
  await assertShows(page, source, 10n ** 40n + 1n);
});

for (const source of [["σ → ξσξ | c | ε, ξ → aξb | ε", "abc"], ["S → S | ε", ""], ["s ::= ('a' | t)* 'a'? 'a'*\nt ::= 'a'+", "aaa"]]) {
  withPage(`the page numbers trees as the command does under ${source[0]}`, source, async (page) => {
    for (let number = 1; number <= 12; number++) {
      await assertShows(page, source, number);
      await page.click("#next-tree");
    }
    for (let click = 0; click < 5; click++) {
      const before = await page.inputValue("#tree-number");
      await page.locator("#tree .ambiguous").first().click();
      assert.notEqual(await page.inputValue("#tree-number"), before);
      await assertShows(page, source);
    }
  });
}

withPage("a rejected input shows its table and the reason", [LADDER[0], "aabca"], async (page) => {
  assert.match(await page.textContent("#rejection"), /"c" cannot follow "b" \(token 4\)/);
  assert.deepEqual([await page.locator("td").count(), await page.isVisible("#tree-panel")], [15, false]);
});

const AWKWARD = ["</script><img>", '"', "\\N", "&amp;", "{a|b}", "<!--"];
withPage("names and tokens stay text", [`<"<img>"> → ${AWKWARD.map((token) => `'${token}'`).join(" ")}`, AWKWARD.join(" ")], async (page) => {
  assert.deepEqual(await page.locator("h1 span").allTextContents(), AWKWARD);
  assert.deepEqual(await page.locator("#tree text").allTextContents(), ["<img>", ...AWKWARD]);
  assert.equal(await page.locator("img").count(), 0);
});

withPage("at a phone's width in the dark, the page is dark and does not scroll sideways", ENGLISH, async (page) => {
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
  assert.equal(await page.evaluate(() => getComputedStyle(document.body).backgroundColor), "rgb(14, 16, 20)");
}, { viewport: { width: 360, height: 700 }, colorScheme: "dark" });
