// What the editor draws over the plan: the grid, the items and their handles, the drawing in hand, and the problems.

import { routeEnds } from "studio/editing/exits.js";
import { isClosed, outlineOf, shapeFigures } from "studio/editing/figures.js";
import { cornersOf, direction, distance, leftOf, middle, plus, round } from "studio/editing/geometry.js";
import { figuresIn, KINDS } from "studio/editing/items.js";
import { shapeOf } from "studio/editing/tools.js";
import { ink } from "studio/theme.js";

/** @import { Figure } from "studio/editing/figures.js" */
/** @import { Point } from "studio/editing/geometry.js" */
/** @import { Hand } from "studio/editing/hand.js" */
/** @import { Item } from "studio/editing/items.js" */
/** @import { Problem } from "studio/messages" */

const MOST_HANDLES = 2000;
const LEADING = ["stairs", "ramps", "escalators", "turnstiles"];

/**
 * The item that a problem is about, and the point that it names or else that item's middle.
 * @param {Problem} problem
 * @param {Item[]} items
 */
export function placeOf({ path = "", cause }, items) {
  const item = items.find(({ key }) => `${path}.`.startsWith(`${key}.`));
  const named = [...cause.matchAll(/\((-?[\d.]+), (-?[\d.]+)\)/g)].at(-1)?.slice(1).map(Number);
  const point = named ?? (item?.figures.length ? middle(item.bounds.slice(0, 2), item.bounds.slice(2)) : undefined);
  return { item, point, floors: item?.floors ?? [Number(/^floors\.(\d+)/.exec(path ?? "")?.[1] ?? 0)] };
}

export class Sketch {
  /**
   * @param {CanvasRenderingContext2D} sheet
   * @param {Hand} hand
   */
  constructor(sheet, hand) {
    this.sheet = sheet;
    this.hand = hand;
    this.stage = hand.stage;
    this.camera = hand.stage.camera;
  }

  /** @param {Point} point */
  pixel([x, y]) {
    return this.camera.toPixels(x, y);
  }

  /**
   * @param {Point[][]} runs
   * @param {boolean} closes
   */
  path(runs, closes) {
    this.sheet.beginPath();
    for (const run of runs) {
      this.sheet.moveTo(...this.pixel(run[0]));
      for (const point of run.slice(1)) this.sheet.lineTo(...this.pixel(point));
      if (closes) this.sheet.closePath();
    }
  }

  /**
   * @param {Point} point
   * @param {number} radius In pixels.
   */
  disc(point, radius) {
    this.sheet.beginPath();
    this.sheet.arc(...this.pixel(point), radius, 0, 2 * Math.PI);
    this.sheet.fill();
  }

  grid() {
    const [{ sheet, camera }, step] = [this, this.camera.roundLength(70)];
    const [[left, top], [right, bottom]] = [camera.toMetres(0, 0), camera.toMetres(camera.width, camera.height)];
    Object.assign(sheet, { fillStyle: ink("soft"), globalAlpha: 0.11 });
    for (let x = Math.ceil(left / step) * step; x < right; x += step)
      sheet.fillRect(Math.round(this.pixel([x, 0])[0]), 0, 1, camera.height);
    for (let y = Math.ceil(bottom / step) * step; y < top; y += step)
      sheet.fillRect(0, Math.round(this.pixel([0, y])[1]), camera.width, 1);
    sheet.globalAlpha = 1;
  }

  /**
   * @param {Figure} figure
   * @param {string} colour
   * @param {number} weight In pixels.
   * @param {number} tint How opaque its inside is.
   */
  figure(figure, colour, weight, tint) {
    const { sheet } = this;
    Object.assign(sheet, { strokeStyle: colour, fillStyle: colour });
    if (figure.form === "dots") {
      for (const point of figure.runs[0]) this.disc(point, Math.max(0.15 * this.camera.pixelsPerMetre, 1 + weight));
      return;
    }
    this.path(outlineOf(figure), isClosed(figure));
    Object.assign(sheet, { globalAlpha: tint, lineWidth: figure.width * this.camera.pixelsPerMetre });
    if (tint > 0 && isClosed(figure)) sheet.fill("evenodd");
    else if (tint > 0 && figure.width > 0) sheet.stroke();
    Object.assign(sheet, { globalAlpha: 1, lineWidth: weight });
    if (weight > 0) sheet.stroke();
  }

  /** @param {Figure} figure */
  arrowhead({ runs: [run] }) {
    const [from, to] = run.slice(-2);
    const [back, size] = [direction(to, from), 7 / this.camera.pixelsPerMetre];
    this.path([[to, ...[0.6, -0.6].map((side) => plus(plus(to, back, 1.4 * size), leftOf(back), side * size))]], true);
    this.sheet.fill();
  }

  items() {
    const [{ selection, dragged }, { sheet, camera }] = [this.hand, this];
    const [[left, top], [right, bottom]] = [camera.toMetres(0, 0), camera.toMetres(camera.width, camera.height)];
    const inks = Object.fromEntries(Object.entries(KINDS).map(([kind, [, name]]) => [kind, ink(name)]));
    const inView = selection.visible.filter(
      ({ bounds }) => bounds[0] <= right && bounds[2] >= left && bounds[1] <= top && bounds[3] >= bottom,
    );
    for (const { kind, figures } of inView) {
      sheet.setLineDash(kind === "walkable" ? [2, 4] : []);
      for (const figure of figures) {
        const weight = kind === "doors" ? 4 : kind === "obstacles" ? 0 : kind === "walkable" ? 0.6 : 1.2;
        this.figure(figure, inks[kind], weight, kind === "obstacles" || figure.width > 0 ? 0.18 : 0);
        if (LEADING.includes(kind) && figure.runs[0].length > 1) this.arrowhead(figure);
      }
    }
    sheet.setLineDash([]);
    const [{ items }, accent, paper] = [selection, ink("selected"), ink("panel")];
    for (const item of items.filter(({ floors }) => floors.includes(selection.floor))) {
      const figures = dragged ? figuresIn(item.kind, { value: dragged(item) }) : item.figures;
      for (const figure of figures) this.figure(figure, accent, 2, figure.width > 0 ? 0.25 : 0.04);
      const handles = items.length === 1 && !this.hand.gesture ? figures.flatMap(({ runs }) => runs.flat()) : [];
      Object.assign(sheet, { fillStyle: paper, lineWidth: 1.5 });
      for (const [x, y] of handles.slice(0, MOST_HANDLES).map((point) => this.pixel(point))) {
        sheet.fillRect(x - 3.5, y - 3.5, 7, 7);
        sheet.strokeRect(x - 3.5, y - 3.5, 7, 7);
      }
      if (dragged && items.length === 1 && figures.length === 1) this.dimensions(figures[0]);
    }
    const ends = routeEnds(selection.draft.value);
    const labels = inView
      .filter(({ value }) => value.id)
      .map(({ kind, value, bounds }) => {
        const text = `${value.id}${value.count ? ` (${value.count})` : kind === "doors" && ends.includes(value.id) ? " (exit)" : ""}`;
        const y =
          kind === "sources" && value.area ? (bounds[1] + bounds[3]) / 2 - 10 / camera.pixelsPerMetre : bounds[3];
        return { text, pixel: this.pixel([(bounds[0] + bounds[2]) / 2, y]) };
      });
    this.stage.label(sheet, labels.reverse());
  }

  /** @param {Figure} figure */
  dimensions({ form, runs: [run] }) {
    const sides = form === "rect" ? [run.slice(0, 2), run.slice(1, 3)] : [run.slice(-2)];
    for (const [from, to] of form === "ring" || run.length < 2 ? [] : sides) {
      const [x, y] = this.pixel(middle(from, to));
      this.stage.write(this.sheet, `${round(distance(from, to))} m`, [x, y - 8]);
    }
  }

  drawing() {
    const { points, cursor, gesture, marquee, tool } = this.hand;
    const accent = ink("selected");
    if (marquee) this.figure({ form: "rect", runs: [cornersOf(marquee)], width: 0, write: () => {} }, accent, 1, 0.08);
    if (points.length > 0) {
      const run = [...points, cursor];
      const isShape = gesture === "rectangle" || gesture === "circle";
      /** @type {Figure} */
      const figure = isShape
        ? shapeFigures({ shape: shapeOf(gesture, run) }, "shape")[0]
        : { form: "path", runs: [run], width: 0, write: () => {} };
      this.figure(figure, accent, 2, 0.12);
      this.dimensions(figure);
    }
    this.sheet.fillStyle = accent;
    if (tool.add && this.stage.flat.matches(":hover")) this.disc(cursor, 3.5);
  }

  /** @param {Problem[]} problems Their pins have the numbers that the list gives them. */
  problems(problems) {
    const [{ selection }, { sheet }] = [this.hand, this];
    problems.forEach((problem, index) => {
      const [{ item, point, floors }, colour] = [
        placeOf(problem, selection.all),
        ink(problem.is_warning ? "warning" : "alarm"),
      ];
      if (!point || !floors.includes(selection.floor)) return;
      if (item && !selection.keys.has(item.key)) for (const figure of item.figures) this.figure(figure, colour, 2, 0);
      const head = plus(point, [14, 22], 1 / this.camera.pixelsPerMetre);
      Object.assign(sheet, { fillStyle: colour, strokeStyle: colour, lineWidth: 2 });
      this.path([[point, head]], false);
      sheet.stroke();
      this.disc(head, 9);
      sheet.fillStyle = ink("panel");
      sheet.fillText(String(index + 1), this.pixel(head)[0], this.pixel(head)[1] + 4);
    });
  }

  /** @param {number[][]} rows Each is a floor, x and y. */
  route(rows) {
    /** @type {Point[][]} */
    const runs = [];
    rows.forEach(([floor, ...point], index) => {
      if (floor !== this.hand.selection.floor) return;
      if (rows[index - 1]?.[0] === floor) runs[runs.length - 1].push(point);
      else runs.push([point]);
    });
    const colour = ink("selected");
    for (const run of runs) {
      this.figure({ form: "path", runs: [run], width: 0, write: () => {} }, colour, 3, 0);
      this.disc(run[0], 5);
    }
  }
}
