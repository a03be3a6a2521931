// One run on a stage: its people, their traces, a map, and the person who is followed.

import { counted, fill, h } from "studio/dom.js";
import { legend, unpack } from "studio/stage/overlay.js";
import { Stage } from "studio/stage/stage.js";
import { ink } from "studio/theme.js";
import { LEG_SIZE } from "studio/watching/clip.js";
import { Crowd } from "studio/watching/crowd.js";

/** @import { Key, Overlay } from "studio/stage/overlay.js" */
/** @import { Clip } from "studio/watching/clip.js" */
/** @import { SharedScene } from "studio/watching/crowd.js" */
/** @typedef {{colouring: string, trails: boolean, footsteps: boolean}} Looks */

/** In seconds. */
export const TRAIL = 5;
/** In pixels. */
const CLICK_REACH = 14;

export class Pane {
  /** The time that the people are shown at. */
  time = 0;
  /** An id. @type {number | undefined} */
  followed;
  /** @type {Key | undefined} */
  mapKey;
  /** How many are in the floors that are shown. */
  shown = 0;
  note = h("output", "tally");

  /**
   * @param {SharedScene} scene
   * @param {Clip} clip
   * @param {Looks} looks
   * @param {AbortSignal} signal
   */
  constructor(scene, clip, looks, signal) {
    this.scene = scene;
    this.clip = clip;
    this.looks = looks;
    this.crowd = new Crowd(scene);
    this.colourings = this.crowd.colourings();
    this.stage = new Stage(signal);
    this.stage.prepare = () => this.place();
    this.stage.annotate = (sheet) => this.annotate(sheet);
    this.stage.load(scene.floors);
    this.stage.element.append(this.note);
    for (const canvas of [this.stage.flat, this.stage.deep]) this.listen(canvas);
    this.restyle();
  }

  get colouring() {
    return this.colourings[this.looks.colouring] ?? this.colourings.speed;
  }

  /** @param {HTMLCanvasElement} canvas */
  listen(canvas) {
    let pressed = [0, 0];
    canvas.addEventListener("pointerdown", (event) => {
      pressed = [event.offsetX, event.offsetY];
    });
    canvas.addEventListener("click", ({ offsetX: left, offsetY: top }) => {
      if (Math.hypot(left - pressed[0], top - pressed[1]) > 4) return;
      const { chunk, legs, xs, ys, count } = this.crowd;
      let nearest = Math.max(CLICK_REACH, this.stage.isSpatial ? 0 : 0.3 * this.stage.camera.pixelsPerMetre);
      this.followed = undefined;
      for (let person = 0; person < count; person++) {
        const floor = chunk.floor(legs[person]);
        if (!this.stage.shows(floor)) continue;
        const [x, y] = this.stage.toPixels(floor, xs[person], ys[person]);
        const distance = Math.hypot(x - left, y - top);
        if (distance < nearest) [nearest, this.followed] = [distance, chunk.id(legs[person])];
      }
      this.stage.redraw();
    });
  }

  restyle() {
    fill(this.stage.keys, legend(this.colouring.key), this.mapKey && legend(this.mapKey));
    this.stage.redraw();
  }

  /** @param {Overlay} [overlay] */
  lay(overlay) {
    const map = overlay && unpack(overlay);
    [this.stage.viewer.pictures, this.mapKey] = [map ? [map.picture] : [], map?.key];
    this.restyle();
  }

  /** The index of the person who is followed, or −1. */
  findFollowed() {
    const { chunk, legs, count } = this.crowd;
    return this.followed === undefined
      ? -1
      : legs.subarray(0, count).findIndex((leg) => chunk.id(leg) === this.followed);
  }

  place() {
    const { stage, crowd } = this;
    const current = this.clip.at(this.time);
    if (current) crowd.gather(current, this.time);
    this.follow();
    const [{ chunk, legs, xs, ys }, { of }] = [crowd, this.colouring];
    const isShown = stage.floors.map((_, floor) => stage.shows(floor));
    if (this.looks.colouring === "density") {
      for (const floor of isShown.keys()) if (isShown[floor]) crowd.weigh(floor);
    }
    const { people } = stage.spatial ?? stage.viewer;
    people.count = 0;
    for (let person = 0; person < crowd.count; person++) {
      const leg = legs[person];
      if (!isShown[chunk.floor(leg)]) continue;
      if (stage.isSpatial) {
        const place = stage.building.place(chunk.floor(leg), xs[person], ys[person]);
        people.add(place[0], place[1], place[2], 0, chunk.radius(leg), of(chunk, leg, person));
      } else people.add(xs[person], ys[person], xs[person], ys[person], chunk.radius(leg), of(chunk, leg, person));
    }
    this.shown = people.count;
    stage.viewer.traces.count = 0;
    if (!stage.isSpatial && (this.looks.trails || this.looks.footsteps)) this.trace();
    // On a map, people need a rim.
    for (let person = 0; this.mapKey && person < crowd.count; person++) {
      const [x, y, leg] = [xs[person], ys[person], legs[person]];
      if (isShown[chunk.floor(leg)]) stage.viewer.traces.add(x, y, x, y, chunk.radius(leg) + 0.04, stage.palette.wall);
    }
  }

  follow() {
    const [{ stage }, { chunk, legs, xs, ys }, person] = [this, this.crowd, this.findFollowed()];
    if (person < 0) return;
    const floor = chunk.floor(legs[person]);
    stage.isFitted = false;
    if (stage.spatial) stage.spatial.orbit.centre = stage.building.place(floor, xs[person], ys[person]);
    else {
      if (floor !== stage.floor) stage.choose(floor);
      [stage.camera.x, stage.camera.y] = [xs[person] + stage.origin[0], ys[person] + stage.origin[1]];
    }
  }

  /** The legs of the last seconds, which fade into the floor. */
  trace() {
    const [{ stage, looks, clip }, { of }, faded] = [this, this.colouring, [0, 0, 0]];
    const [{ traces }, { period }, ground] = [stage.viewer, stage.floors[stage.floor], stage.palette.floor];
    for (let number = clip.numberAt(this.time - TRAIL); number <= clip.numberAt(this.time); number++) {
      const chunk = clip.chunks.get(number);
      if (!chunk) continue;
      const [{ numbers }, now] = [chunk, this.time - chunk.begin];
      for (let leg = 0; leg < numbers.length; leg += LEG_SIZE) {
        const age = (now - numbers[leg]) / TRAIL;
        // A leg that began earlier was in the chunk before.
        if (numbers[leg] < 0 || age < 0 || age > 1 || chunk.floor(leg) !== stage.floor) continue;
        const own = of(chunk, leg);
        for (let at = 0; at < 3; at++) faded[at] = own[at] + (ground[at] - own[at]) * (0.15 + 0.8 * age);
        const share = Math.min((now - numbers[leg]) / (numbers[leg + 1] - numbers[leg]), 1);
        const x = numbers[leg + 2] - (period ? Math.floor(numbers[leg + 2] / period) * period : 0);
        const y = numbers[leg + 3];
        const toX = x + share * (numbers[leg + 4] - numbers[leg + 2]);
        if (looks.trails && !(period && (toX < 0 || toX > period)))
          traces.add(x, y, toX, y + share * (numbers[leg + 5] - y), 0.025, faded);
        if (looks.footsteps) traces.add(x, y, x, y, 0.07, faded);
      }
    }
  }

  /** @param {CanvasRenderingContext2D} sheet */
  annotate(sheet) {
    const [{ stage }, { chunk, legs, xs, ys }, person] = [this, this.crowd, this.findFollowed()];
    const labels = (stage.isSpatial ? [] : stage.floors[stage.floor].labels).filter(({ text }) => text);
    stage.label(
      sheet,
      labels.map(({ text, x, y }) => ({ text, pixel: stage.toPixels(stage.floor, x, y) })),
    );
    const parts = [`${counted(this.shown, "person", "people")} shown`];
    if (person >= 0) {
      const leg = legs[person];
      const [left, top] = stage.toPixels(chunk.floor(leg), xs[person], ys[person]);
      Object.assign(sheet, { strokeStyle: ink("ink"), lineWidth: 2 });
      sheet.beginPath();
      sheet.arc(left, top, 5 + (stage.isSpatial ? 6 : chunk.radius(leg) * stage.camera.pixelsPerMetre), 0, 2 * Math.PI);
      sheet.stroke();
      const [target, role] = [this.scene.targets[chunk.target(leg) - 1], this.scene.roles[chunk.role(leg)]];
      parts.push(`following no. ${this.followed}`, `${chunk.speed(leg).toFixed(2)} m/s`, role, target);
    } else if (this.followed !== undefined) parts.push(`no. ${this.followed} is not here now`);
    this.note.value = parts.filter(Boolean).join(" · ");
  }
}
