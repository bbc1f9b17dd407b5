// The section on one problem: two maps, their legend, and plan and bound over time.

import { Camera } from "./camera.js";
import { element, embedded, find, setOptions } from "./dom.js";
import { INK, LEFT_OUT, POLE_GREY, drawMark } from "./paint.js";
import { Panel } from "./panel.js";

/** @import { Point } from "./camera.js" */
/** @import { Problem, Region, Report } from "./data.js" */
/** @import { Scene, Shape } from "./paint.js" */

/** The maps are painted afresh once they have been still for this long. */
const REST_MS = 140;
const PICK_PIXELS = 16;

/**
 * @param {Shape} shape
 * @param {string} colour
 * @param {string} text
 * @returns {HTMLElement}
 */
function legendKey(shape, colour, text) {
  const icon = element("canvas", { width: 28, height: 28 });
  const pen = icon.getContext("2d");
  pen?.scale(2, 2);
  if (pen) drawMark(pen, shape, [7, 7], 4.5, colour);
  return element("li", {}, icon, text);
}

/**
 * @param {Scene[]} scenes
 * @returns {HTMLElement[]}
 */
function legendKeys(scenes) {
  const [{ region, colouring }] = scenes;
  const daps = scenes.flatMap(({ plan }) => plan.daps);
  const anyExisting = daps.some((dap) => dap.existing);
  const keys = [legendKey("square", INK, anyExisting ? "new DAP" : "DAP")];
  if (anyExisting) keys.push(legendKey("wedge", INK, "existing DAP"));
  if (daps.some((dap) => dap.addedLater)) {
    keys.push(legendKey("diamond", INK, "DAP added after the first phase"));
  }
  if (daps.some((dap) => dap.meters === 0)) keys.push(legendKey("frame", INK, "spare DAP (hollow)"));
  const byDap = [{ name: "meter, coloured by DAP", colour: scenes[0].plan.daps[0]?.colour ?? INK }];
  const { hopBands: hops, reliabilityBands: reliability, airtimeBands: airtime } = region;
  const bands = { hops, reliability, airtime, outages: region.outageBands }[colouring] ?? byDap;
  keys.push(...bands.map(({ name, colour }) => legendKey("dot", colour, name)));
  keys.push(legendKey("dot", POLE_GREY, "pole"));
  const reasons = Object.values(region.setAside);
  for (const [name, { shape }] of Object.entries(LEFT_OUT)) {
    const count = reasons.filter((reason) => reason === name).length;
    if (count > 0) keys.push(legendKey(shape, INK, `${count} set aside: ${name}`));
  }
  if (scenes.some(({ plan }) => plan.dap.some((dap, at) => dap < 0 && !region.setAside[at]))) {
    keys.push(legendKey(LEFT_OUT.unserved.shape, INK, "unserved"));
  }
  return keys;
}

export class Maps {
  /** @param {Report} report */
  constructor(report) {
    /** @type {Region | null} */
    this.region = null;
    /** @type {number | null} */
    this.picked = null;
    this.restTimer = 0;
    this.fittedWidth = 0;
    this.problem = find("#problem", HTMLSelectElement);
    this.colouring = find("#colouring", HTMLSelectElement);
    this.finder = find("#find-meter", HTMLInputElement);
    /** @type {Camera} */
    this.camera = new Camera(() => this.follow());
    this.panels = ["#left", "#right"].map((id) => {
      const root = find(id, HTMLElement);
      root.append(find("#panel", HTMLTemplateElement).content.cloneNode(true));
      return new Panel(root, this.camera);
    });
    setOptions(this.problem, report.problems);
    this.listen();
    this.open(report.firstProblem, null);
  }

  listen() {
    const { camera } = this;
    for (const panel of this.panels) {
      camera.steerFrom(panel.frame, (ground) => this.pickNear(ground));
      panel.select.addEventListener("change", () => this.update());
    }
    this.problem.addEventListener("change", () => this.open(this.problem.selectedIndex, null));
    this.colouring.addEventListener("change", () => this.update());
    this.finder.addEventListener("change", () => this.pickById());
    find("#zoom-in", HTMLElement).addEventListener("click", () => camera.zoom(2));
    find("#zoom-out", HTMLElement).addEventListener("click", () => camera.zoom(1 / 2));
    find("#zoom-fit", HTMLElement).addEventListener("click", () => camera.look(camera.home));
    // A phone reports a resize whenever its address bar slides away.
    window.addEventListener("resize", () => {
      if (this.panels[0].frame.clientWidth !== this.fittedWidth) this.fit();
    });
  }

  /**
   * @param {number} place the problem's
   * @param {number | null} plan one to show in any case
   */
  open(place, plan) {
    const { region, notes, progressSvg, integrals } = /** @type {Problem} */ (
      embedded(`problem-${place}`)
    );
    this.problem.selectedIndex = place;
    this.region = region;
    this.picked = null;
    this.finder.value = "";
    const chart = new DOMParser().parseFromString(progressSvg, "image/svg+xml").documentElement;
    find("#progress", HTMLElement).replaceChildren(chart);
    const rows = integrals.map((texts) => texts.map((text) => element("td", {}, text)));
    find("#integrals tbody", HTMLElement).replaceChildren(
      ...rows.map((cells) => element("tr", {}, ...cells)),
    );
    find("#map-notes", HTMLElement).replaceChildren(...notes.map((it) => element("p", {}, it)));
    find("#map-area", HTMLElement).hidden = !region;
    if (!region) return;
    if (region.outageBands && !this.colouring.querySelector("[value=outages]")) {
      this.colouring.append(element("option", { value: "outages" }, "loss if one DAP fails"));
    }
    find("#credit", HTMLElement).textContent = region.credit ? `Data: ${region.credit}` : "";
    const shown = plan === null || region.pair.includes(plan) ? region.pair : [plan, region.pair[1]];
    this.panels.forEach(({ select }, side) => {
      setOptions(select, region.plans.map(({ name }) => name));
      select.selectedIndex = shown[side];
    });
    this.fit();
    this.update();
  }

  fit() {
    if (!this.region) return;
    const { meters, poles, plans } = this.region;
    const daps = plans.flatMap((plan) => plan.daps.map((dap) => dap.pole));
    const along = (/** @type {"x" | "y"} */ axis) =>
      meters[axis].concat(daps.map((pole) => poles[axis][pole]));
    this.fittedWidth = this.panels[0].frame.clientWidth;
    this.camera.fit(along("x"), along("y"), this.panels[0].frame);
  }

  /** @returns {Scene[]} */
  scenes() {
    const { region, picked } = this;
    if (!region) return [];
    return this.panels.map(({ select }) => {
      const plan = region.plans[select.selectedIndex];
      return { region, plan, colouring: this.colouring.value, picked };
    });
  }

  update() {
    const scenes = this.scenes();
    scenes.forEach((scene, side) => this.panels[side].describe(scene));
    find("#legend", HTMLElement).replaceChildren(...legendKeys(scenes));
    this.repaint();
  }

  repaint() {
    window.clearTimeout(this.restTimer);
    this.scenes().forEach((scene, side) => this.panels[side].repaint(scene));
  }

  follow() {
    for (const panel of this.panels) panel.follow();
    window.clearTimeout(this.restTimer);
    this.restTimer = window.setTimeout(() => this.repaint(), REST_MS);
  }

  /** @param {Point} ground */
  pickNear(ground) {
    if (!this.region) return;
    const { ids, x, y } = this.region.meters;
    let nearest = PICK_PIXELS / this.camera.view.scale;
    this.picked = null;
    for (const meter of ids.keys()) {
      const distance = Math.hypot(x[meter] - ground.x, y[meter] - ground.y);
      if (distance < nearest) [nearest, this.picked] = [distance, meter];
    }
    this.finder.value = "";
    this.update();
  }

  pickById() {
    if (!this.region) return;
    const { ids, x, y } = this.region.meters;
    const meter = ids.indexOf(this.finder.value);
    const unknown = meter < 0 && this.finder.value !== "";
    this.finder.setCustomValidity(unknown ? "No meter has this id." : "");
    this.finder.reportValidity();
    this.picked = meter < 0 ? null : meter;
    if (meter >= 0) this.camera.look({ ...this.camera.view, x: x[meter], y: y[meter] });
    this.update();
  }
}
