// The report joins these modules into one, so each import must stand on one line.

import { embedded } from "./dom.js";
import { Maps } from "./maps.js";
import { RunTable } from "./table.js";

const report = /** @type {import("./data.js").Report} */ (embedded("report"));
const maps = new Maps(report);
new RunTable(report, (row) => maps.open(row.problem, row.plan));
