// Uses the HTML report as a reader would. DAPBENCH names the program that writes it.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { LAPTOP, PHONE, launch, middleOfMap, openReport } from "./browser.js";

/** @import { Page } from "playwright-core" */

const MARKUP_ID = "</script><!--<script><img src=x>{{script}}&amp;";
const MARKUP_NAME = "<img src=x>&{{data}}";

const folder = mkdtempSync(join(tmpdir(), "dapbench-browser-"));
/** @type {(...words: string[]) => string} */
const dapbench = (...words) =>
  execFileSync(process.env.DAPBENCH ?? "dapbench", words, {
    cwd: folder,
    encoding: "utf8",
    stdio: "pipe",
    maxBuffer: 1 << 28,
  });

// A chain of three meters, and one out of reach. The second stands in the middle of the map.
const sites = ["kind,id,x,y", "pole,p,0,0", "meter,near,300,0", `meter,${MARKUP_ID},450,0`];
sites.push("meter,far,600,0", "meter,lost,900,0");
writeFileSync(join(folder, `${MARKUP_NAME}.csv`), sites.join("\n"));
const instances = [`${MARKUP_NAME}.csv`, "kotka", "ieee-european-lv"];
const runs = ["--scenario", "four-hop", "--methods", "greedy,exact-highs"];
dapbench("compare", ...instances, ...runs, "--out", "results");
/** @type {{ id: string, method: string, gap: number }[]} */
const records = JSON.parse(dapbench("report", "results", "--format", "json"));
// The chain needs no second phase, so greedy's plan is marked as if it had.
const phased = join(folder, "results", "plans", `${records[0].id}.json`);
const plan = JSON.parse(readFileSync(phased, "utf8"));
writeFileSync(phased, JSON.stringify({ ...plan, added_later: ["p"] }));
const file = join(folder, "report.html");
writeFileSync(file, dapbench("report", "results", "--format", "html"));

const browser = await launch();
after(async () => {
  await browser.close();
  rmSync(folder, { recursive: true });
});

/**
 * Every test also demands a silent console and no request.
 * @param {string} name
 * @param {(page: Page) => Promise<void>} use
 * @param {typeof LAPTOP} viewport
 */
function pageTest(name, use, viewport = LAPTOP) {
  test(name, async () => {
    const { page, faults } = await openReport(browser, file, viewport);
    await use(page);
    assert.deepEqual(faults, []);
    await page.close();
  });
}

/** @type {(page: Page, name: string) => Promise<string[]>} */
async function column(page, name) {
  const place = (await page.locator("#runs th").allTextContents()).indexOf(name);
  return page.locator(`#runs td:nth-child(${place + 1})`).allTextContents();
}

/** @type {(page: Page, instance: string) => Promise<void>} */
const openMap = (page, instance) => page.getByRole("link", { name: instance }).first().click();

/** @type {(page: Page, side?: string) => Promise<string[]>} */
const facts = (page, side = "#left") => page.locator(`${side} dd`).allTextContents();

/** @type {(page: Page, side?: string) => Promise<number>} */
const pixelsPerMetre = (page, side = "#left") =>
  page.locator(`${side} .scale`).evaluate((bar) => {
    const [length, unit] = (bar.textContent ?? "").split(" ");
    return bar.getBoundingClientRect().width / Number(length) / (unit === "km" ? 1000 : 1);
  });

/** @type {(actual: number, expected: number) => void} */
const assertNear = (actual, expected) =>
  assert.ok(Math.abs(actual / expected - 1) < 0.01, `${actual} is not near ${expected}`);

pageTest("the page opens on each method's mean gap", async (page) => {
  for (const method of ["greedy", "exact-highs"]) {
    const gaps = records.filter((run) => run.method === method).map((run) => run.gap);
    const gap = page.locator(".card", { hasText: method }).locator(".gap");
    const mean = (100 * gaps.reduce((a, b) => a + b)) / gaps.length;
    assert.equal(await gap.textContent(), `${mean.toFixed(1)}%`);
    assert.ok(((await gap.boundingBox())?.y ?? Infinity) < LAPTOP.height / 2);
  }
  assert.equal(await page.locator("#charts svg").count(), 7);
});

pageTest("one method is set against the other", async (page) => {
  const cells = await page.locator("#versus tbody td").allTextContents();
  const behind = records.filter((run) => run.method === "greedy" && run.gap > 0).length;
  const tally = [3, 0, 3 - behind, behind].map(String);
  assert.deepEqual(cells.slice(0, 6), ["greedy", "exact-highs", ...tally]);
  assert.equal(await page.locator("#seeds").count(), 0);
});

pageTest("a heading sorts its column by number, both ways", async (page) => {
  const rising = ["4", "4", "55", "55", "2168", "2168"];
  await page.locator("#runs").getByRole("button", { name: "Meters" }).click();
  assert.deepEqual(await column(page, "Meters"), rising);
  await page.locator("#runs").getByRole("button", { name: "Meters" }).click();
  assert.deepEqual(await column(page, "Meters"), rising.reverse());
});

pageTest("filters narrow the table together", async (page) => {
  await page.locator("#search").fill("KOTKA");
  assert.deepEqual(await column(page, "Method"), ["greedy", "exact-highs"]);
  await page.locator("#filter-method").selectOption({ label: "exact-highs" });
  assert.deepEqual(await column(page, "DAPs"), ["6"]);
  await page.locator("#misses-only").check();
  assert.equal(await page.locator("#run-count").textContent(), "0 of 6 runs");
});

pageTest("zooming one map zooms both", async (page) => {
  await openMap(page, "kotka");
  assert.match((await page.locator("#credit").textContent()) ?? "", /OpenStreetMap/);
  const whole = await pixelsPerMetre(page);
  await page.mouse.move(...(await middleOfMap(page)));
  await page.mouse.wheel(0, -600);
  await page.locator("#right .frame[style*='touch-action: none']").waitFor();
  assertNear(await pixelsPerMetre(page, "#right"), 4 * whole);
  await page.getByRole("button", { name: "Zoom out" }).click();
  assertNear(await pixelsPerMetre(page), 2 * whole);
  await page.getByRole("button", { name: "Fit" }).click();
  assertNear(await pixelsPerMetre(page), whole);
});

pageTest("a picked meter shows its route, and markup in names stays text", async (page) => {
  await openMap(page, MARKUP_NAME);
  await page.mouse.click(...(await middleOfMap(page)));
  for (const [side, phase] of [["#left", ", added later"], ["#right", ""]]) {
    const [meter, dap, hops, route, ...onTime] = await facts(page, side);
    const expected = [MARKUP_ID, `p, serving 3${phase}`, "2", `${MARKUP_ID} → near → p`];
    assert.deepEqual([meter, dap, hops, route], expected);
    assert.deepEqual(onTime.slice(0, 2).map((share) => parseFloat(share) > 99), [true, true]);
  }
  assert.ok((await page.locator("#progress").textContent())?.includes(MARKUP_NAME));
  assert.equal(await page.locator("img").count(), 0);
});

pageTest("a drag moves the ground as far as the scale bar says", async (page) => {
  await openMap(page, MARKUP_NAME);
  const [x, y] = await middleOfMap(page);
  await page.mouse.move(x, y);
  await page.mouse.down();
  await page.mouse.move(x - 450 * (await pixelsPerMetre(page)), y, { steps: 5 });
  await page.mouse.up();
  assert.deepEqual(await facts(page), []);
  await page.locator("#right .frame").click();
  assert.deepEqual(await facts(page), ["lost", "no-route: no chain of links reaches any pole", "range"]);
});

/** @type {(canvas: HTMLCanvasElement) => number[]} */
const middleColour = (canvas) => [
  ...(canvas.getContext("2d")?.getImageData(canvas.width / 2, canvas.height / 2, 1, 1).data ?? []),
];

/** @type {(page: Page, text: string) => Promise<number[]>} */
const key = (page, text) => page.locator(`#legend li:has-text("${text}") canvas`).evaluate(middleColour);

pageTest("the map shows the airtime at a meter's receivers", async (page) => {
  await openMap(page, MARKUP_NAME);
  await page.locator("#colouring").selectOption("airtime");
  const painted = await page.locator("#left canvas").evaluate(middleColour);
  assert.deepEqual(painted, await key(page, "airtime ≤ 5%"));
  assert.notDeepEqual(painted, await key(page, "> 75%"));
  await page.mouse.click(...(await middleOfMap(page)));
  const airtime = (await facts(page)).at(-1) ?? "";
  const [, relay, dap] = (airtime.match(/^(.+)% at its relay, (.+)% at the DAP$/) ?? []).map(Number);
  // The relay hears two meters' packets and sends three. The DAP hears only those three.
  assert.ok(relay > dap && dap > 0, airtime);
});

pageTest("a meter is painted in the colour that the legend gives its hops", async (page) => {
  await openMap(page, MARKUP_NAME);
  await page.locator("#colouring").selectOption("hops");
  const painted = await page.locator("#left canvas").evaluate(middleColour);
  assert.deepEqual(painted, await key(page, "2 hops"));
  assert.notDeepEqual(painted, await key(page, "3 hops"));
});

pageTest("a meter can be found by its id", async (page) => {
  await openMap(page, MARKUP_NAME);
  await page.locator("#find-meter").fill("far");
  await page.keyboard.press("Enter");
  assert.deepEqual((await facts(page, "#right")).slice(0, 3), ["far", "p, serving 3", "3"]);
});

pageTest(
  "on a phone nothing overflows, and a tap picks a meter",
  async (page) => {
    await openMap(page, MARKUP_NAME);
    await page.touchscreen.tap(...(await middleOfMap(page)));
    assert.equal((await facts(page))[0], MARKUP_ID);
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), PHONE.width);
  },
  PHONE,
);

test("outages are on the map when they were asked for", async () => {
  const withOutages = join(folder, "outages.html");
  dapbench("compare", instances[0], "--methods", "greedy", "--out", "chain");
  writeFileSync(withOutages, dapbench("report", "chain", "--format", "html", "--outages"));
  const { page, faults } = await openReport(browser, withOutages, LAPTOP);
  await page.selectOption("#colouring", "outages");
  assert.match(await page.innerText("#legend"), /lost: out of reach/);
  await page.fill("#find-meter", "near");
  await page.press("#find-meter", "Enter");
  assert.match(await page.innerText("#left dl"), /out of reach, if p fails \(\d lost\)/);
  assert.deepEqual(faults, []);
  await page.close();
});
