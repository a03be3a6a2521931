// A plan that can be panned and zoomed, flat or in three dimensions, with its floors' buttons and its scale.

import { css } from "passus/colours.js";
import { steer, ZOOM_STEP } from "passus/gestures.js";
import { Viewer } from "passus/viewer.js";
import { button, fill, h, toggle } from "studio/dom.js";
import { Building } from "studio/stage/building.js";
import { Space } from "studio/stage/space.js";
import { palette } from "studio/theme.js";

/** @import { Floor } from "studio/messages" */

const MOST_LABELS = 300;

export class Stage {
  /** @type {Floor[]} */
  floors = [];
  /** The one that the flat view shows. */
  floor = 0;
  /** Those that the view in space leaves out. @type {Set<number>} */
  hidden = new Set();
  /** It is made when it is first shown. @type {Space | undefined} */
  space;
  isSpatial = false;
  isFitted = true;
  building = new Building([]);
  palette = palette();
  frame = 0;

  /** Called before each picture, to place the people. */
  prepare = () => {};
  /** Called after it, to draw on top. @type {(sheet: CanvasRenderingContext2D) => void} */
  annotate = () => {};
  /** Called when the user has moved the camera. */
  moved = () => {};
  /** Called when the user has chosen another floor or view. */
  switched = () => {};
  /** Whether a press on the flat view is meant for the camera. @type {(event: PointerEvent | KeyboardEvent) => boolean} */
  heeds = () => true;
  /** What `fit` shows, in the plan's coordinates. */
  extent = () => this.floors.at(this.floor)?.bounds.map((value, index) => value + this.origin[index % 2]);

  flat = h("canvas", { className: "flat", tabIndex: 0, ariaLabel: "Plan" });
  deep = h("canvas", { className: "deep", tabIndex: 0, ariaLabel: "3D view", hidden: true });
  sheet = h("canvas", "sheet");
  floorButtons = h("div", { className: "floors", role: "group", ariaLabel: "Floors" });
  keys = h("div", "keys");
  viewer = new Viewer(this.flat);
  camera = this.viewer.camera;

  /** @param {AbortSignal} signal */
  constructor(signal) {
    this.signal = signal;
    this.spreading = toggle("Spread", () => this.rebuild(true), true);
    Object.assign(this.spreading, { hidden: true, title: "Draw the floors further apart than they are" });
    const zoom = (/** @type {number} */ factor) => {
      (this.spatial?.orbit ?? this.camera).zoom(factor);
      this.steered();
    };
    const views = h(
      "div",
      "views",
      toggle("3D", (isOn) => this.showSpace(isOn)),
      button("+", () => zoom(ZOOM_STEP), { ariaLabel: "Zoom in" }),
      button("−", () => zoom(1 / ZOOM_STEP), { ariaLabel: "Zoom out" }),
      button("Fit", () => this.fit()),
      this.spreading,
    );
    this.element = h("div", "stage", this.flat, this.deep, this.sheet, this.floorButtons, views, this.keys);
    this.element.addEventListener("contextmenu", (event) => event.preventDefault());
    steer(
      this.flat,
      this.camera,
      () => this.steered(),
      (event) => this.heeds(event),
    );
    const observer = new ResizeObserver(() => this.resize());
    observer.observe(this.element);
    addEventListener("theme", () => this.load(this.floors), { signal });
    signal.addEventListener("abort", () => {
      observer.disconnect();
      // A page may only have a few of them.
      for (const gl of [this.viewer.painter.gl, this.space?.gl]) gl?.getExtension("WEBGL_lose_context")?.loseContext();
    });
  }

  get origin() {
    return this.floors.at(this.floor)?.origin ?? [0, 0];
  }

  /** The view in space, while it is shown. */
  get spatial() {
    return this.isSpatial ? this.space : undefined;
  }

  /** @param {Floor[]} floors */
  load(floors) {
    [this.floors, this.palette, this.building] = [floors, palette(), new Building(floors)];
    this.viewer.load(floors, this.palette);
    this.rebuild(false);
  }

  /** @param {boolean} refits */
  rebuild(refits) {
    this.spreading.hidden = !this.isSpatial || this.floors.length < 2;
    if (this.spatial && this.floors.length > 0) {
      const heights = this.floors.map((floor) => floor.elevation);
      const storey = (Math.max(...heights) - Math.min(...heights)) / (heights.length - 1);
      const depth = Math.max(
        ...this.floors.map(({ bounds }) => Math.min(bounds[2] - bounds[0], bounds[3] - bounds[1])),
      );
      const isSpread = this.spreading.ariaPressed === "true" && storey > 0;
      this.building.spread = isSpread ? Math.min(Math.max((0.6 * depth) / storey, 1.5), 6) : 1;
      this.spatial.load(this.floors.map((_, index) => this.building.mesh(index, this.palette)));
    }
    const buttons = this.floors.map(({ name }, index) => {
      const isShown = this.isSpatial ? !this.hidden.has(index) : index === this.floor;
      return button(name, () => this.choose(index), { ariaPressed: String(isShown) });
    });
    fill(this.floorButtons, ...(buttons.length > 1 ? buttons.reverse() : []));
    if (refits) this.fit();
    this.redraw();
  }

  /** @param {number} index */
  choose(index) {
    if (!this.isSpatial) this.floor = index;
    else if (!this.hidden.delete(index)) this.hidden.add(index);
    this.rebuild(this.isFitted && !this.isSpatial);
    this.switched();
  }

  /** @param {boolean} isOn */
  showSpace(isOn) {
    if (!this.space) {
      this.space = new Space(this.deep);
      const { orbit } = this.space;
      steer(
        this.deep,
        orbit,
        () => this.steered(),
        (event) => {
          orbit.slides = event.shiftKey || (event instanceof PointerEvent && event.button !== 0);
          return true;
        },
      );
    }
    [this.isSpatial, this.flat.hidden, this.deep.hidden] = [isOn, isOn, !isOn];
    this.resize();
    this.rebuild(true);
    this.switched();
  }

  steered() {
    this.isFitted = false;
    this.moved();
    this.redraw();
  }

  resize() {
    const { clientWidth: width, clientHeight: height } = this.element;
    for (const camera of [this.camera, this.space?.orbit ?? {}]) Object.assign(camera, { width, height });
    for (const canvas of [this.flat, this.deep, this.sheet]) {
      [canvas.width, canvas.height] = [width, height].map((side) => Math.max(Math.round(side * devicePixelRatio), 1));
    }
    if (this.isFitted) this.fit();
    this.draw();
  }

  fit() {
    const [left, bottom, right, top] = this.extent() ?? [0, 0, 24, 16];
    const margin = 0.05 * Math.max(right - left, top - bottom, 1);
    this.camera.fit([left - margin, bottom - margin, right + margin, top + margin]);
    if (this.floors.length > 0)
      this.spatial?.orbit.fit(this.floors.flatMap((_, index) => this.building.corners(index)));
    this.isFitted = true;
    this.moved();
    this.redraw();
  }

  /** Draws once before the next frame, however often it is called. */
  redraw() {
    this.frame ||= requestAnimationFrame(() => this.draw());
  }

  draw() {
    cancelAnimationFrame(this.frame);
    this.frame = 0;
    if (this.signal.aborted) return;
    this.prepare();
    if (this.spatial) this.spatial.draw(this.hidden, this.palette.outside);
    else this.viewer.draw(this.floor);
    const sheet = /** @type {CanvasRenderingContext2D} */ (this.sheet.getContext("2d"));
    sheet.reset();
    sheet.scale(devicePixelRatio, devicePixelRatio);
    Object.assign(sheet, { font: "12px system-ui, sans-serif", textAlign: "center", lineJoin: "round" });
    this.annotate(sheet);
    if (!this.isSpatial) this.drawScale(sheet);
  }

  /**
   * @param {number} floor
   * @param {number} x Relative to the floor's origin.
   * @param {number} y
   */
  toPixels(floor, x, y) {
    const [left, bottom] = this.floors[floor].origin;
    return this.spatial?.orbit.toPixels(this.building.place(floor, x, y)) ?? this.camera.toPixels(x + left, y + bottom);
  }

  /** @param {number} floor */
  shows(floor) {
    return this.isSpatial ? !this.hidden.has(floor) : floor === this.floor;
  }

  /**
   * Text that can be read on any ground.
   * @param {CanvasRenderingContext2D} sheet
   * @param {string} text
   * @param {number[]} pixel
   */
  write(sheet, text, [left, top]) {
    Object.assign(sheet, { lineWidth: 3, strokeStyle: css(this.palette.floor), fillStyle: css(this.palette.wall) });
    sheet.strokeText(text, left, top);
    sheet.fillText(text, left, top);
  }

  /**
   * Writes those that do not cover an earlier one.
   * @param {CanvasRenderingContext2D} sheet
   * @param {{text: string, pixel: number[]}[]} labels
   */
  label(sheet, labels) {
    /** @type {number[][]} */
    const taken = [];
    const isInView = (/** @type {number[]} */ [left, top]) =>
      left > 0 && top > 0 && left < this.camera.width && top < this.camera.height;
    for (const { text, pixel } of labels.filter((own) => isInView(own.pixel)).slice(0, MOST_LABELS)) {
      const half = sheet.measureText(text).width / 2 + 2;
      if (taken.some(([left, top, other]) => Math.abs(left - pixel[0]) < half + other && Math.abs(top - pixel[1]) < 13))
        continue;
      taken.push([...pixel, half]);
      this.write(sheet, text, [pixel[0], pixel[1] - 6]);
    }
  }

  /** @param {CanvasRenderingContext2D} sheet */
  drawScale(sheet) {
    const [metres, { width, height, pixelsPerMetre }] = [this.camera.roundLength(120), this.camera];
    const pixels = metres * pixelsPerMetre;
    sheet.fillStyle = css(this.palette.wall);
    sheet.fillRect(width - 14 - pixels, height - 14, pixels, 2);
    sheet.fillText(`${metres} m`, width - 14 - pixels / 2, height - 19);
  }
}
