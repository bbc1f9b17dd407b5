// Opens a report in headless Chromium, and notes whatever goes wrong there.

import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

/** @import { Browser, Page } from "playwright-core" */

export const LAPTOP = { width: 1366, height: 800 };
export const PHONE = { width: 375, height: 740 };

/** @returns {Promise<Browser>} */
export function launch() {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const onPath = folders.map((folder) => join(folder, "chromium")).find(existsSync);
  const executablePath = process.env.CHROMIUM ?? onPath;
  if (!executablePath) throw new Error("no chromium on PATH; set CHROMIUM to a browser's path");
  const quiet = ["background-networking", "component-update", "sync", "quic", "gpu"];
  return chromium.launch({ executablePath, args: quiet.map((name) => `--disable-${name}`) });
}

/**
 * @param {Browser} browser
 * @param {string} file
 * @param {{ width: number, height: number }} viewport
 * @returns {Promise<{ page: Page, faults: string[] }>} faults are console messages, script errors
 *   and requests for anything but the file
 */
export async function openReport(browser, file, viewport) {
  const page = await browser.newPage({ viewport, offline: true, hasTouch: viewport === PHONE });
  const address = pathToFileURL(file).href;
  /** @type {string[]} */
  const faults = [];
  page.on("console", (message) => faults.push(`console: ${message.text()}`));
  page.on("pageerror", (error) => faults.push(`script: ${error.message}`));
  page.on("request", (request) => {
    if (request.url() !== address) faults.push(`request: ${request.url()}`);
  });
  await page.goto(address);
  return { page, faults };
}

/**
 * Scrolls to the left map, and gives the position of its middle.
 * @param {Page} page
 * @returns {Promise<[number, number]>}
 */
export function middleOfMap(page) {
  return page.locator("#left .frame").evaluate((frame) => {
    frame.scrollIntoView({ block: "center" });
    const { left, top, width, height } = frame.getBoundingClientRect();
    return /** @type {[number, number]} */ ([left + width / 2, top + height / 2]);
  });
}
