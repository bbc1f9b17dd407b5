// Times the frames of a drag across the first maps of a report: node pan-benchmark.js REPORT.html

import { resolve } from "node:path";
import { LAPTOP, launch, middleOfMap, openReport } from "./browser.js";

const FRAMES = 240;

const browser = await launch();
const { page } = await openReport(browser, resolve(process.argv[2]), LAPTOP);
const [x, y] = await middleOfMap(page);
await page.mouse.move(x, y);
await page.mouse.down();
await page.waitForTimeout(2000);
const timing = page.evaluate(async (count) => {
  /** @type {number[]} */
  const times = [];
  while (times.length <= count) times.push(await new Promise(requestAnimationFrame));
  return times.slice(1).map((time, place) => time - times[place]);
}, FRAMES);
let timed = false;
void timing.then(() => (timed = true));
for (let step = 0; !timed; step++) {
  await page.mouse.move(x + 150 * Math.sin(step / 20), y + 100 * Math.sin(step / 13));
}
await page.mouse.up();
const gaps = (await timing).sort((a, b) => a - b);
const repaint = await page.evaluate(async () => {
  const start = performance.now();
  document.querySelector("#colouring")?.dispatchEvent(new Event("change"));
  for (let frame = 0; frame < 2; frame++) await new Promise(requestAnimationFrame);
  return performance.now() - start;
});
const [median, slow, slowest] = [0.5, 0.95, 1].map((rank) => gaps[Math.ceil(rank * FRAMES) - 1]);
console.log(`frame: median ${median.toFixed(1)} ms, 95% ${slow.toFixed(1)}, worst ${slowest.toFixed(1)}`);
console.log(`painting both maps afresh: ${repaint.toFixed(0)} ms`);
await browser.close();
