// The pan and zoom that both maps share, and the gestures that move it.

/** @typedef {{ x: number, y: number }} Point */
/** @typedef {{ x: number, y: number, scale: number }} View centre in metres, and pixels a metre */

const MOST_PIXELS_PER_METRE = 40;
/** A press that moves fewer pixels than this picks a meter. */
const STEADY_HAND = 6;
/** @type {Record<string, [number, number] | undefined>} */
const ARROWS = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

export class Camera {
  /** @param {() => void} moved */
  constructor(moved) {
    this.moved = moved;
    /** @type {View} */
    this.view = { x: 0, y: 0, scale: 1 };
    this.home = this.view;
  }

  /**
   * @param {number[]} east
   * @param {number[]} north
   * @param {HTMLElement} frame
   */
  fit(east, north, frame) {
    const [x, y] = [east, north].map((values) => {
      const least = values.reduce((a, b) => Math.min(a, b), values[0] ?? 0);
      const most = values.reduce((a, b) => Math.max(a, b), least);
      return { middle: (least + most) / 2, span: Math.max(most - least, 50) };
    });
    const scale = 0.86 * Math.min(frame.clientWidth / x.span, frame.clientHeight / y.span);
    this.home = { x: x.middle, y: y.middle, scale };
    this.look(this.home);
  }

  /** @param {View} view */
  look(view) {
    this.view = view;
    this.moved();
  }

  /**
   * @param {Point} offset pixels right of and below the middle of a map
   * @returns {Point}
   */
  ground(offset) {
    const { x, y, scale } = this.view;
    return { x: x + offset.x / scale, y: y - offset.y / scale };
  }

  /**
   * @param {number} right
   * @param {number} down
   */
  pan(right, down) {
    this.look({ ...this.view, ...this.ground({ x: -right, y: -down }) });
  }

  /**
   * @param {number} factor
   * @param {Point} [around] the offset that stays in place
   */
  zoom(factor, around = { x: 0, y: 0 }) {
    const wanted = Math.max(this.view.scale * factor, this.home.scale / 2);
    const scale = Math.min(wanted, MOST_PIXELS_PER_METRE);
    const fixed = this.ground(around);
    this.look({ x: fixed.x - around.x / scale, y: fixed.y + around.y / scale, scale });
  }

  /**
   * Lets the mouse, fingers and keys on one map move the camera.
   * @param {HTMLElement} frame
   * @param {(ground: Point) => void} pick
   */
  steerFrom(frame, pick) {
    /** @type {(event: MouseEvent) => Point} */
    const offsetOf = (event) => {
      const { left, top, width, height } = frame.getBoundingClientRect();
      return { x: event.clientX - left - width / 2, y: event.clientY - top - height / 2 };
    };
    /** @type {Map<number, Point>} */
    const pressed = new Map();
    let travelled = 0;
    frame.addEventListener("pointerdown", (event) => {
      if (event.button !== 0) return;
      frame.setPointerCapture(event.pointerId);
      pressed.set(event.pointerId, offsetOf(event));
      travelled = pressed.size > 1 ? Infinity : 0;
    });
    frame.addEventListener("pointermove", (event) => {
      const [before, now] = [pressed.get(event.pointerId), offsetOf(event)];
      if (!before) return;
      pressed.set(event.pointerId, now);
      travelled += Math.hypot(now.x - before.x, now.y - before.y);
      const other = [...pressed.values()].find((point) => point !== now);
      if (other) {
        /** @type {(point: Point) => number} */
        const gap = (point) => Math.max(Math.hypot(point.x - other.x, point.y - other.y), 1);
        this.zoom(gap(now) / gap(before), other);
      } else {
        this.pan(now.x - before.x, now.y - before.y);
      }
    });
    frame.addEventListener("pointerup", (event) => {
      if (pressed.delete(event.pointerId) && travelled < STEADY_HAND) {
        pick(this.ground(offsetOf(event)));
      }
    });
    frame.addEventListener("pointercancel", (event) => pressed.delete(event.pointerId));
    frame.addEventListener("wheel", (event) => {
      event.preventDefault();
      const pixels = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30;
      this.zoom(2 ** ((-event.deltaY * pixels) / 300), offsetOf(event));
    });
    frame.addEventListener("keydown", (event) => {
      const arrow = ARROWS[event.key];
      if (event.ctrlKey || event.metaKey || event.altKey) return;
      if (arrow) this.pan(60 * arrow[0], 60 * arrow[1]);
      else if (["+", "=", "-"].includes(event.key)) this.zoom(event.key === "-" ? 1 / 2 : 2);
      else return;
      event.preventDefault();
    });
  }
}
