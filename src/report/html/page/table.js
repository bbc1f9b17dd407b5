// The table of runs, with its sorting and filters.

import { element, find, setOptions } from "./dom.js";

/** @import { Cell, Report, RunRow } from "./data.js" */

const ROWS_AT_ONCE = 300;
const COLLATOR = new Intl.Collator("en", { numeric: true });

/**
 * @param {Cell} first
 * @param {Cell} second
 * @param {number} direction 1 for rising, -1 for falling
 * @returns {number}
 */
function compareCells([, first], [, second], direction) {
  if (first === null || second === null) return Number(first === null) - Number(second === null);
  if (typeof first === "number" && typeof second === "number") return direction * (first - second);
  return direction * COLLATOR.compare(String(first), String(second));
}

export class RunTable {
  /**
   * @param {Report} report
   * @param {(row: RunRow) => void} open shows a run on the map
   */
  constructor(report, open) {
    this.report = report;
    this.open = open;
    this.rows = [...report.rows];
    this.limit = ROWS_AT_ONCE;
    this.search = find("#search", HTMLInputElement);
    this.missesOnly = find("#misses-only", HTMLInputElement);
    this.more = find("#more", HTMLButtonElement);
    this.choices = ["Scenario", "Method", "Status"].map((name) => this.addChoice(name));
    this.headers = report.columns.map(({ name, numeric }, column) => {
      const button = element("button", { onclick: () => this.sortBy(column) }, name);
      return element("th", { scope: "col", className: numeric ? "number" : "" }, button);
    });
    find("#runs thead tr", HTMLElement).append(...this.headers);
    find("#filters", HTMLElement).addEventListener("input", () => this.show(ROWS_AT_ONCE));
    this.more.addEventListener("click", () => this.show(this.limit + 10 * ROWS_AT_ONCE));
    this.show(ROWS_AT_ONCE);
  }

  /**
   * Fills the list that filters one column.
   * @param {string} name
   * @returns {(row: RunRow) => boolean}
   */
  addChoice(name) {
    const column = this.report.columns.findIndex((it) => it.name === name);
    const values = [...new Set(this.rows.map((row) => row.cells[column][0]))];
    const select = find(`#filter-${name.toLowerCase()}`, HTMLSelectElement);
    setOptions(select, ["all", ...values]);
    return (row) =>
      select.selectedIndex === 0 || row.cells[column][0] === values[select.selectedIndex - 1];
  }

  /** @param {number} column */
  sortBy(column) {
    const direction = this.headers[column].ariaSort === "ascending" ? -1 : 1;
    for (const header of this.headers) header.ariaSort = null;
    this.headers[column].ariaSort = direction === 1 ? "ascending" : "descending";
    this.rows.sort((a, b) => compareCells(a.cells[column], b.cells[column], direction));
    this.show(this.limit);
  }

  /** @param {number} limit */
  show(limit) {
    this.limit = limit;
    const words = this.search.value.toLowerCase().split(/\s+/);
    const matching = this.rows.filter((row) => {
      const names = row.cells.filter((_, column) => !this.report.columns[column].numeric);
      const text = names.map(([name]) => name.toLowerCase()).join(" ");
      return (
        words.every((word) => text.includes(word)) &&
        this.choices.every((accepts) => accepts(row)) &&
        !(this.missesOnly.checked && row.atOptimum)
      );
    });
    const shown = matching.slice(0, limit);
    find("#runs tbody", HTMLElement).replaceChildren(...shown.map((row) => this.rowElement(row)));
    find("#run-count", HTMLElement).textContent = `${matching.length} of ${this.rows.length} runs`;
    this.more.hidden = shown.length === matching.length;
    this.more.textContent = `Show more (${matching.length - shown.length} left)`;
  }

  /**
   * @param {RunRow} row
   * @returns {HTMLElement}
   */
  rowElement(row) {
    const cells = row.cells.map(([text], column) =>
      element(
        "td",
        { className: this.headers[column].className },
        column === 0 ? element("a", { href: "#maps", onclick: () => this.open(row) }, text) : text,
      ),
    );
    return element("tr", {}, ...cells);
  }
}
