// Everybody's place at one time, and their colour.

import { kindColour, ROLES, ramp, speedColour, TOP_SPEED } from "passus/colours.js";
import { Chunk, LEG_SIZE } from "studio/watching/clip.js";

/** @import { Scene } from "studio/messages" */
/** @import { Key } from "studio/stage/overlay.js" */
/** @typedef {Scene & {allTargets?: string[]}} SharedScene Panes side by side give a target the same colour. */

const TOP_DENSITY = 5;
const densityColour = ramp([0x2f7fc8, 0x4fb89a, 0xf0c23c, 0xee7f3b, 0xc23030, 0x8a1458], TOP_DENSITY);
const MOST_NAMES = 11;
const MOST_CELLS = 2e6;

export class Crowd {
  chunk = new Chunk(new ArrayBuffer(0), 0);
  count = 0;
  /** For each person, their leg in the chunk, and their place relative to their floor's origin. */
  legs = new Uint32Array();
  xs = new Float32Array();
  ys = new Float32Array();
  densities = new Float32Array();
  cells = new Float32Array();

  /** @param {SharedScene} scene */
  constructor(scene) {
    this.scene = scene;
  }

  /**
   * @param {Chunk} chunk
   * @param {number} time
   */
  gather(chunk, time) {
    const [{ numbers }, now, most] = [chunk, Math.fround(time - chunk.begin), chunk.numbers.length / LEG_SIZE];
    if (this.legs.length < most) {
      this.legs = new Uint32Array(2 * most);
      [this.xs, this.ys, this.densities] = [0, 1, 2].map(() => new Float32Array(2 * most));
    }
    const periods = this.scene.floors.map((floor) => floor.period ?? 0);
    let count = 0;
    for (let leg = 0; leg < numbers.length; leg += LEG_SIZE) {
      if (now < numbers[leg] || now >= numbers[leg + 1]) continue;
      const share = (now - numbers[leg]) / (numbers[leg + 1] - numbers[leg]);
      const x = numbers[leg + 2] + share * (numbers[leg + 4] - numbers[leg + 2]);
      const period = periods[chunk.floor(leg)];
      this.xs[count] = period ? x - Math.floor(x / period) * period : x;
      this.ys[count] = numbers[leg + 3] + share * (numbers[leg + 5] - numbers[leg + 3]);
      this.legs[count++] = leg;
    }
    [this.chunk, this.count] = [chunk, count];
  }

  /**
   * Shares each person among the four nearest nodes of a grid of 1 m, and reads the sums back. It knows no walls.
   * @param {number} floor
   */
  weigh(floor) {
    const [{ xs, ys, legs, chunk }, [, , width, height]] = [this, this.scene.floors[floor].bounds];
    const side = Math.max(1, Math.sqrt((width * height) / MOST_CELLS));
    const [columns, rows] = [Math.ceil(width / side) + 2, Math.ceil(height / side) + 2];
    if (this.cells.length < columns * rows) this.cells = new Float32Array(columns * rows);
    const cells = this.cells.fill(0);
    for (const isReading of [false, true]) {
      for (let person = 0; person < this.count; person++) {
        if (chunk.floor(legs[person]) !== floor) continue;
        const x = Math.min(Math.max(xs[person], 0), width) / side;
        const y = Math.min(Math.max(ys[person], 0), height) / side;
        let sum = 0;
        for (let corner = 0; corner < 4; corner++) {
          const column = Math.floor(x) + (corner & 1);
          const row = Math.floor(y) + (corner >> 1);
          const weight = (1 - Math.abs(x - column)) * (1 - Math.abs(y - row));
          if (isReading) sum += weight * cells[row * columns + column];
          else cells[row * columns + column] += weight;
        }
        this.densities[person] = sum / (side * side);
      }
    }
  }

  /**
   * The ways of colouring that the scene allows. Each takes a leg, and for a leg of this moment its person.
   * @returns {Record<string, {of: (chunk: Chunk, leg: number, person?: number) => number[], key: Key}>}
   */
  colourings() {
    // Runs side by side give a target the same colour.
    const { targets, allTargets = targets, roles } = this.scene;
    const inks = [0, ...targets.map((name) => allTargets.indexOf(name) + 1)].map(kindColour);
    /** @type {(label: string, shade: (value: number) => number[], top: number, ticks: string[]) => Key} */
    const scale = (label, shade, top, ticks) => ({
      label,
      ticks,
      colours: Array.from({ length: 30 }, (_, step) => shade((step * top) / 29)),
    });
    const names = targets.slice(0, MOST_NAMES);
    return {
      speed: {
        of: (chunk, leg) => speedColour(chunk.speed(leg)),
        key: scale("Speed (m/s)", speedColour, TOP_SPEED, ["0", "0.5", "1", "1.5"]),
      },
      density: {
        of: (_take, _leg, person) => (person === undefined ? kindColour(0) : densityColour(this.densities[person])),
        key: {
          ...scale("People per m² nearby", densityColour, TOP_DENSITY, ["0", "1", "2", "3", "4", "5"]),
          caption: "A quick estimate that knows no walls. The maps measure density properly.",
        },
      },
      target: {
        of: (chunk, leg) => inks[chunk.target(leg)],
        key: {
          label: "Target",
          names: [...names, "none"],
          colours: [...inks.slice(1, names.length + 1), inks[0]],
        },
      },
      group: {
        of: (chunk, leg) => kindColour(chunk.group(leg)),
        key: { label: "Each group has a colour", names: ["alone"], colours: [kindColour(0)] },
      },
      ...(roles.length > 0 && {
        role: {
          of: (chunk, leg) => ROLES[roles[chunk.role(leg)]],
          key: { label: "Role", names: roles, colours: roles.map((role) => ROLES[role]) },
        },
      }),
    };
  }
}
