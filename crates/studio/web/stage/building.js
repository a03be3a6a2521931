// Floors, walls and stairs as triangles in space.

/** @import { Colour, Palette } from "passus/colours.js" */
/** @import { Floor, Slope } from "studio/messages" */

/** Walls are cut low, so that people show behind them. */
const WALL_HEIGHT = 1.2;
/** Of a stair's tread. */
const THICKNESS = 0.2;

export class Building {
  /** How many times their true height apart the floors are drawn. */
  spread = 1;

  /** @param {Floor[]} floors */
  constructor(floors) {
    this.floors = floors;
  }

  /**
   * Where somebody stands, with the first floor's origin as (0, 0).
   * @param {number} index The floor that x and y are relative to.
   * @param {number} x
   * @param {number} y
   */
  place(index, x, y) {
    const [{ origin, slopes, elevation }, [first]] = [this.floors[index], this.floors];
    let height = elevation;
    for (const slope of slopes) height = heightOn(slope, x, y) ?? height;
    return [x + origin[0] - first.origin[0], y + origin[1] - first.origin[1], height * this.spread];
  }

  /** @param {number} index */
  corners(index) {
    const [left, bottom, right, top] = this.floors[index].bounds;
    return [left, right].flatMap((x) => [bottom, top].map((y) => this.place(index, x, y)));
  }

  /**
   * For each corner of each triangle, its place and its colour.
   * @param {number} index
   * @param {Palette} palette
   */
  mesh(index, palette) {
    const [floor, [dx, dy]] = [this.floors[index], this.place(index, 0, 0)];
    const level = floor.elevation * this.spread;
    /** @type {number[]} */
    const numbers = [];
    /** @type {(x: number, y: number, z: number, ink: number[]) => unknown} */
    const corner = (x, y, z, ink) => numbers.push(x + dx, y + dy, z, ...ink);
    /** @type {(corners: number[][], ink: number[]) => void} */
    const quad = (corners, ink) => {
      for (const [x, y, z] of [0, 1, 2, 0, 2, 3].map((number) => corners[number])) corner(x, y, z, ink);
    };
    /** @type {(from: number[], to: number[], low: number, high: number, ink: number[]) => void} */
    const upright = (from, to, low, high, ink) => {
      const light = 0.78 + 0.16 * Math.abs(Math.cos(Math.atan2(to[1] - from[1], to[0] - from[0]) - 0.3));
      // Darker at the foot, so that one wall stands out against the next.
      for (const number of [0, 1, 2, 0, 2, 3]) {
        const [[x, y], isTop] = [number % 3 ? to : from, number > 1];
        corner(
          x,
          y,
          isTop ? high : low,
          ink.map((channel) => channel * light * (isTop ? 1.15 : 0.88)),
        );
      }
    };
    /** @type {[number[], Colour][]} */
    const layers = [
      [floor.levelGround ?? floor.walkable, palette.floor],
      [floor.sources, palette.source],
      [floor.targets, palette.target],
    ];
    layers.forEach(([triangles, ink], layer) => {
      for (let at = 0; at < triangles.length; at += 2)
        corner(triangles[at], triangles[at + 1], level + 0.02 * layer, ink);
    });
    const plaster = palette.floor.map((channel, index) => 0.68 * channel + 0.32 * palette.wall[index]);
    for (const [from, to] of withoutOpenings(floor.levelWalls ?? floor.walls, floor.openings)) {
      upright(from, to, level, level + WALL_HEIGHT, plaster);
    }
    const stone = palette.floor.map((channel, index) => 0.45 * channel + 0.55 * palette.facility[index]);
    for (const { from, to, width, heights, holds } of floor.slopes) {
      const run = [to[0] - from[0], to[1] - from[1]];
      const side = [-run[1], run[0]].map((value) => (value * width) / 2 / Math.hypot(...run));
      /** @type {(tread: number, sign: number) => number[]} */
      const edge = (tread, sign) =>
        from.map((value, axis) => value + (run[axis] * tread) / holds.length + sign * side[axis]);
      const rise = ((heights[1] - heights[0]) * this.spread) / holds.length;
      for (let tread = 0; tread < holds.length; tread++) {
        if (!holds[tread]) continue;
        const top = heights[0] * this.spread + rise * (tread + 0.5);
        const outline = [edge(tread, -1), edge(tread + 1, -1), edge(tread + 1, 1), edge(tread, 1)];
        quad(
          outline.map((point) => [...point, top]),
          stone,
        );
        for (let at = 0; at < 4; at++)
          upright(outline[at], outline[(at + 1) % 4], top - Math.max(Math.abs(rise), THICKNESS), top, stone);
      }
    }
    return new Float32Array(numbers);
  }
}

/**
 * @param {Slope} slope
 * @param {number} x
 * @param {number} y
 */
function heightOn({ from, to, width, heights, holds }, x, y) {
  const [dx, dy] = [to[0] - from[0], to[1] - from[1]];
  const length = Math.hypot(dx, dy);
  const share = ((x - from[0]) * dx + (y - from[1]) * dy) / length ** 2;
  const aside = Math.abs((x - from[0]) * dy - (y - from[1]) * dx) / length;
  // A step from one floor's half to the other's counts for the later floor.
  const tread = Math.floor(share * holds.length);
  const isOn = aside <= width / 2 && share >= 0 && share <= 1 && (holds[tread - 1] || holds[tread] || holds[tread + 1]);
  return isOn ? heights[0] + share * (heights[1] - heights[0]) : undefined;
}

/**
 * The stretches of walls that no door or stair opens.
 * @param {number[]} walls
 * @param {number[]} openings
 */
function* withoutOpenings(walls, openings) {
  for (let at = 0; at < walls.length; at += 4) {
    const [x, y, dx, dy] = [walls[at], walls[at + 1], walls[at + 2] - walls[at], walls[at + 3] - walls[at + 1]];
    const length = Math.hypot(dx, dy);
    const gaps = [];
    for (let other = 0; other < openings.length; other += 4) {
      const ends = [other, other + 2].map((first) => [openings[first] - x, openings[first + 1] - y]);
      if (ends.some(([u, v]) => Math.abs(u * dy - v * dx) > 0.06 * length)) continue;
      gaps.push(ends.map(([u, v]) => Math.min(Math.max((u * dx + v * dy) / length ** 2, 0), 1)).sort((a, b) => a - b));
    }
    let done = 0;
    for (const [begin, end] of [...gaps.sort((a, b) => a[0] - b[0]), [1, 1]]) {
      if (begin > done) yield [done, begin].map((share) => [x + share * dx, y + share * dy]);
      done = Math.max(done, end);
    }
  }
}
