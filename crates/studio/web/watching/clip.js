// The chunks of a run that are at hand, as `chunker.rs` cuts them. The others are fetched when they are wanted.

import { attempt } from "studio/dom.js";

/** In 32-bit words: both times, both places, the id, and then the floor, the target, the group, the role and the radius. */
export const LEG_SIZE = 9;
const MOST_AT_ONCE = 2;

export class Chunk {
  /**
   * @param {ArrayBuffer} buffer
   * @param {number} begin What its times are counted from.
   */
  constructor(buffer, begin) {
    this.begin = begin;
    this.numbers = new Float32Array(buffer);
    this.words = new Uint32Array(buffer);
  }

  /** @param {number} leg The index of its first word. */
  id(leg) {
    return this.words[leg + 6];
  }

  /** @param {number} leg */
  floor(leg) {
    return this.words[leg + 7] & 0xffff;
  }

  /** @param {number} leg */
  target(leg) {
    return this.words[leg + 7] >>> 16;
  }

  /** @param {number} leg */
  group(leg) {
    return this.words[leg + 8] & 0xffff;
  }

  /** @param {number} leg */
  role(leg) {
    return (this.words[leg + 8] >>> 16) & 255;
  }

  /** @param {number} leg */
  radius(leg) {
    return (this.words[leg + 8] >>> 24) / 100;
  }

  /** @param {number} leg */
  speed(leg) {
    const { numbers } = this;
    const dx = numbers[leg + 4] - numbers[leg + 2];
    const dy = numbers[leg + 5] - numbers[leg + 3];
    return Math.sqrt(dx * dx + dy * dy) / (numbers[leg + 1] - numbers[leg] || 1);
  }
}

export class Clip {
  /** @type {Map<number, Chunk>} */
  chunks = new Map();
  /** @type {Set<number>} */
  pending = new Set();
  /** Called when a chunk has come. */
  arrived = () => {};

  /**
   * @param {(number: number) => Promise<ArrayBuffer>} load
   * @param {number} start
   * @param {number} length Of a chunk, in seconds.
   */
  constructor(load, start, length) {
    this.load = load;
    this.start = start;
    this.length = length;
  }

  /** @param {number} time */
  numberAt(time) {
    return Math.max(Math.floor((time - this.start) / this.length), 0);
  }

  /** @param {number} time */
  at(time) {
    return this.chunks.get(this.numberAt(time));
  }

  /**
   * Fetches the chunks between two times in order, since the server reads forwards.
   * @param {number} from
   * @param {number} to
   */
  want(from, to) {
    const [first, last] = [this.numberAt(from), this.numberAt(to)];
    for (let number = first; number <= last && this.pending.size < MOST_AT_ONCE; number++) {
      if (this.chunks.has(number) || this.pending.has(number)) continue;
      this.pending.add(number);
      // One that fails stays pending, so that it is not asked for again at every frame.
      attempt(async () => {
        this.chunks.set(number, new Chunk(await this.load(number), this.start + number * this.length));
        this.pending.delete(number);
        this.arrived();
      });
    }
  }

  /**
   * Drops all others.
   * @param {number} from
   * @param {number} to
   */
  keep(from, to) {
    for (const number of this.chunks.keys()) {
      if (number < this.numberAt(from) || number > this.numberAt(to)) this.chunks.delete(number);
    }
  }
}
