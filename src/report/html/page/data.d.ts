// What src/report/html writes into the page.

/** A cell of the table: its text, and what it sorts by. Null sorts last. */
export type Cell = [text: string, order: number | string | null];

export interface RunRow {
  /** A place in `Report.problems`. */
  problem: number;
  /** A place in the problem's plans, if the run left one. */
  plan: number | null;
  /** A valid plan at the proven optimum. */
  atOptimum: boolean;
  cells: Cell[];
}

export interface Report {
  columns: { name: string; numeric: boolean }[];
  rows: RunRow[];
  problems: string[];
  firstProblem: number;
}

export interface Band {
  name: string;
  colour: string;
}

/** Positions are in metres from the south-west corner. */
export interface Sites {
  ids: string[];
  x: number[];
  y: number[];
}

export interface Dap {
  pole: number;
  addedLater: boolean;
  existing: boolean;
  /** A spare has none. */
  meters: number;
  /** The meters that lose service if it fails. Empty in a report without outages. */
  lost: number[];
  /** The share of the TDMA slots in which it hears a packet. */
  airtime: number;
  colour: string;
}

/** Each list but `daps` has an entry for every meter. A meter with no route has a `dap` of -1. */
export interface Plan {
  name: string;
  summary: string;
  daps: Dap[];
  dap: number[];
  /** -1 for a direct link. */
  parent: number[];
  hops: number[];
  mc: (number | null)[];
  nc: (number | null)[];
  hopBand: number[];
  reliabilityBand: number[];
  airtimeBand: number[];
  /** Only for the meters that some outage cuts off. The others are in the first band. */
  outageBand: Record<number, number | undefined>;
  /** Only for the meters that relay. */
  relayAirtime: Record<number, number | undefined>;
}

export type Reason = "no-route" | "too-far" | "congested";

export interface Region {
  credit: string | null;
  meters: Sites;
  poles: Sites;
  setAside: Record<number, Reason | undefined>;
  /** The limit that set each of those meters aside. */
  limits: Record<number, string>;
  hopBands: Band[];
  reliabilityBands: Band[];
  airtimeBands: Band[];
  /** Null in a report without outages. */
  outageBands: Band[] | null;
  plans: Plan[];
  /** The two plans to show first. */
  pair: [number, number];
}

export interface Problem {
  region: Region | null;
  /** Why there is no map, or why a plan is missing from it. */
  notes: string[];
  progressSvg: string;
  /** The cells of the table beside that chart. */
  integrals: string[][];
}
