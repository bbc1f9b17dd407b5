// One of the two maps: its canvas, scale bar, and the facts of the picked meter.

import { element, find } from "./dom.js";
import { LEFT_OUT, paint, routeOf } from "./paint.js";

/** @import { Camera, View } from "./camera.js" */
/** @import { Scene } from "./paint.js" */

/** The canvas is this many times as wide and high as its frame, so a drag shows no bare edge. */
const OVERHANG = 2;

/**
 * @param {number | null} share
 * @returns {string}
 */
function percentText(share) {
  return share === null ? "no traffic" : `${Number((100 * share).toFixed(4))}%`;
}

/**
 * @param {Scene} scene
 * @param {number} meter
 * @returns {[string, string][]}
 */
function factsOf({ region, plan }, meter) {
  const reason = region.setAside[meter];
  if (reason) return [["Set aside", `${reason}: ${LEFT_OUT[reason].why}`], ["Limit", region.limits[meter]]];
  if (plan.dap[meter] < 0) return [["Unserved", LEFT_OUT.unserved.why]];
  const dap = plan.daps[plan.dap[meter]];
  const pole = region.poles.ids[dap.pole];
  const route = routeOf(plan, meter).map((at) => region.meters.ids[at]);
  const atRelay = plan.relayAirtime[plan.parent[meter]];
  const relay = atRelay === undefined ? "" : `${percentText(atRelay)} at its relay, `;
  const kind = dap.existing ? ", existing" : dap.addedLater ? ", added later" : "";
  return [
    ["DAP", `${pole}, serving ${dap.meters}${kind}`],
    ["Hops", String(plan.hops[meter])],
    ["Route", [...route, pole].join(" → ")],
    ["MC on time", percentText(plan.mc[meter])],
    ["NC on time", percentText(plan.nc[meter])],
    ["Airtime", `${relay}${percentText(dap.airtime)} at the DAP`],
    ...outageFacts(region, plan, meter),
  ];
}

/**
 * @param {Scene["region"]} region
 * @param {Scene["plan"]} plan
 * @param {number} meter
 * @returns {[string, string][]}
 */
function outageFacts({ outageBands, poles }, plan, meter) {
  if (!outageBands) return [];
  const fatal = plan.daps.filter(({ lost }) => lost.includes(meter));
  const causes = fatal.map(({ pole, lost }) => `, if ${poles.ids[pole]} fails (${lost.length} lost)`);
  return [["Outages", outageBands[plan.outageBand[meter] ?? 0].name + causes.join("")]];
}

export class Panel {
  /**
   * @param {HTMLElement} root
   * @param {Camera} camera
   */
  constructor(root, camera) {
    this.root = root;
    this.camera = camera;
    this.select = find("select", HTMLSelectElement, root);
    this.frame = find(".frame", HTMLElement, root);
    this.canvas = find("canvas", HTMLCanvasElement, root);
    this.scaleBar = find(".scale", HTMLElement, root);
    /** @type {View} */
    this.painted = camera.view;
  }

  /** @param {Scene} scene */
  describe(scene) {
    const { region, plan, picked } = scene;
    find(".summary", HTMLElement, this.root).textContent = plan.summary;
    const facts = picked === null ? [] : [["Meter", region.meters.ids[picked]], ...factsOf(scene, picked)];
    find("dl", HTMLElement, this.root).replaceChildren(
      ...facts.flatMap(([name, text]) => [element("dt", {}, name), element("dd", {}, text)]),
    );
  }

  /** @param {Scene} scene */
  repaint(scene) {
    const { canvas, frame, camera } = this;
    const density = Math.min(window.devicePixelRatio, 2);
    canvas.width = frame.clientWidth * OVERHANG * density;
    canvas.height = frame.clientHeight * OVERHANG * density;
    const pen = canvas.getContext("2d");
    if (!pen) return;
    pen.setTransform(density, 0, 0, density, canvas.width / 2, canvas.height / 2);
    paint(pen, scene, camera.view, camera.view.scale / camera.home.scale);
    this.painted = camera.view;
    this.follow();
  }

  /** Shifts and stretches the last painting, which costs the same for any number of meters. */
  follow() {
    const { x, y, scale } = this.camera.view;
    const [right, down] = [(this.painted.x - x) * scale, (y - this.painted.y) * scale];
    const stretch = OVERHANG * (scale / this.painted.scale);
    this.canvas.style.transform = `translate(${right}px, ${down}px) scale(${stretch})`;
    // Until the reader zooms in, a finger on the map still scrolls the page.
    this.frame.style.touchAction = scale > this.camera.home.scale ? "none" : "pan-y";

    const most = 120 / scale;
    const power = 10 ** Math.floor(Math.log10(most));
    const metres = power * ([5, 2].find((step) => step * power <= most) ?? 1);
    this.scaleBar.style.width = `${metres * scale}px`;
    this.scaleBar.textContent = metres < 1000 ? `${metres} m` : `${metres / 1000} km`;
  }
}
