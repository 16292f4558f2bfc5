// node screenshot-playground.js FILE.png [WIDTH] [light|dark] [VIEW]: the playground as it opens.
import { launch, play } from "./browser.js";

const [path, width = "1200", colorScheme = "light", view = "trees"] = process.argv.slice(2);
const browser = await launch();
const { page } = await play(browser, { view }, { viewport: { width: Number(width), height: 570 }, colorScheme });
await page.screenshot({ path });
await browser.close();
