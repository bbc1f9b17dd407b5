// Draws one plan on a canvas.

/** @import { View } from "./camera.js" */
/** @import { Plan, Region } from "./data.js" */

/** @typedef {"dot" | "square" | "diamond" | "cross" | "triangle" | "wedge" | "ring" | "frame"} Shape */
/** @typedef {{ region: Region, plan: Plan, colouring: string, picked: number | null }} Scene */
/** @typedef {[number, number]} Pixel */

export const INK = "#1f2933";
export const POLE_GREY = "#c2c8ce";
/** @satisfies {Record<string, { shape: Shape, why: string }>} */
export const LEFT_OUT = {
  "no-route": { shape: "cross", why: "no chain of links reaches any pole" },
  "too-far": { shape: "triangle", why: "no route meets the target, even on an idle network" },
  congested: { shape: "dot", why: "dropped for load, even with a DAP on every pole" },
  unserved: { shape: "ring", why: "it is required, but this plan has no route for it" },
};

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {Shape} shape
 * @param {Pixel} at
 * @param {number} size
 * @param {string} colour
 */
export function drawMark(pen, shape, [x, y], size, colour) {
  pen.fillStyle = colour;
  // A speck has no shape to see, and a rectangle is far quicker to paint.
  if (size < 1.2) return pen.fillRect(x - size, y - size, 2 * size, 2 * size);
  const far = size * 1.35;
  /** @type {(corners: Pixel[]) => void} */
  const trace = (corners) =>
    corners.forEach(([right, down], n) => pen[n ? "lineTo" : "moveTo"](x + right, y + down));
  pen.beginPath();
  if (shape === "square" || shape === "frame") pen.rect(x - size, y - size, 2 * size, 2 * size);
  else if (shape === "diamond") trace([[0, -far], [far, 0], [0, far], [-far, 0]]);
  else if (shape === "triangle") trace([[0, -far], [far, size], [-far, size]]);
  else if (shape === "wedge") trace([[0, far + 1], [far + 1, -size], [-far - 1, -size]]);
  else if (shape === "cross") for (const up of [size, -size]) trace([[-size, -up], [size, up]]);
  else pen.arc(x, y, size, 0, 2 * Math.PI);
  pen.strokeStyle = colour;
  pen.lineWidth = 1.6;
  if (shape === "cross" || shape === "ring" || shape === "frame") pen.stroke();
  else pen.fill();
}

/**
 * The meters from one meter to its DAP, that meter first.
 * @param {Plan} plan
 * @param {number} meter
 * @returns {number[]}
 */
export function routeOf(plan, meter) {
  const route = [];
  for (let at = meter; at >= 0 && plan.dap[at] >= 0; at = plan.parent[at]) route.push(at);
  return route;
}

/**
 * @param {Scene} scene
 * @param {number} meter
 * @returns {string}
 */
function colourOf({ region, plan, colouring }, meter) {
  if (colouring === "hops") return region.hopBands[plan.hopBand[meter]].colour;
  if (colouring === "reliability") return region.reliabilityBands[plan.reliabilityBand[meter]].colour;
  if (colouring === "airtime") return region.airtimeBands[plan.airtimeBand[meter]].colour;
  if (colouring === "outages" && region.outageBands) {
    return region.outageBands[plan.outageBand[meter] ?? 0].colour;
  }
  return plan.daps[plan.dap[meter]].colour;
}

/**
 * @param {CanvasRenderingContext2D} pen with the origin in the middle of the canvas
 * @param {Scene} scene
 * @param {View} view
 * @param {number} zoom 1 when the whole region is in view
 */
export function paint(pen, scene, view, zoom) {
  const { region, plan, picked } = scene;
  /** @type {(sites: Region["meters"]) => (site: number) => Pixel} */
  const placing = (sites) => (site) => [
    (sites.x[site] - view.x) * view.scale,
    (view.y - sites.y[site]) * view.scale,
  ];
  const [meterAt, poleAt] = [placing(region.meters), placing(region.poles)];
  /** @type {(count: number, room: number, least: number, most: number) => number} */
  const sizeFor = (count, room, least, most) =>
    Math.min(Math.max(room * Math.sqrt(zoom / count), least), most);
  const size = sizeFor(plan.daps.length, 25, 2, 5.5);
  const dot = sizeFor(plan.dap.length, 70, 0.9, 0.65 * size);
  /** @type {(meter: number, width: number, colour: string) => void} */
  const drawLink = (meter, width, colour) => {
    const parent = plan.parent[meter];
    pen.beginPath();
    pen.moveTo(...meterAt(meter));
    pen.lineTo(...(parent < 0 ? poleAt(plan.daps[plan.dap[meter]].pole) : meterAt(parent)));
    [pen.lineWidth, pen.strokeStyle] = [width, colour];
    pen.stroke();
  };

  region.poles.ids.forEach((_, pole) => drawMark(pen, "dot", poleAt(pole), dot * 0.7, POLE_GREY));
  const routed = [...plan.dap.keys()].filter((meter) => plan.dap[meter] >= 0);
  pen.globalAlpha = 0.4;
  for (const meter of routed) drawLink(meter, Math.min(dot / 2.5, 1), colourOf(scene, meter));
  pen.globalAlpha = 1;
  for (const meter of routed) drawMark(pen, "dot", meterAt(meter), dot, colourOf(scene, meter));
  plan.dap.forEach((dap, meter) => {
    const { shape } = LEFT_OUT[region.setAside[meter] ?? "unserved"];
    if (dap < 0) drawMark(pen, shape, meterAt(meter), Math.max(dot, 2.2), INK);
  });
  if (picked !== null) {
    const route = routeOf(plan, picked);
    for (const meter of route) drawLink(meter, 6, "#fff");
    for (const meter of route) drawLink(meter, 2.5, INK);
    for (const meter of route) drawMark(pen, "dot", meterAt(meter), 3.5, INK);
    drawMark(pen, "ring", meterAt(picked), 9, INK);
  }
  for (const { pole, addedLater, existing, meters } of plan.daps) {
    const shape = existing ? "wedge" : addedLater ? "diamond" : "square";
    drawMark(pen, shape, poleAt(pole), size * 1.3, "#fff");
    drawMark(pen, shape, poleAt(pole), size, INK);
    if (meters === 0) drawMark(pen, shape, poleAt(pole), size / 2, "#fff");
  }
}
