// A live run's counters, and their curves over time.

import { css, kindColour } from "passus/colours.js";
import { h } from "studio/dom.js";
import { ink } from "studio/theme.js";

/** @import { LiveScene } from "studio/messages" */

const MOST_LINES = 8;
const [WIDTH, HEIGHT] = [268, 150];
const [LEFT, RIGHT, TOP, BOTTOM] = [46, WIDTH - 16, 8, HEIGHT - 20];

/** @param {number} value At least 10. */
function roundUp(value) {
  const decade = 10 ** Math.floor(Math.log10(value));
  return decade * ([1, 2, 3, 4, 6, 8].find((factor) => factor * decade >= value) ?? 10);
}

class Chart {
  canvas = h("canvas", { className: "chart", width: WIDTH * devicePixelRatio, height: HEIGHT * devicePixelRatio });

  /**
   * @param {string} title
   * @param {string[]} names
   * @param {number} first The column of the first name.
   */
  constructor(title, names, first) {
    this.first = first;
    this.counters = names.map((name) => h("output", { ariaLabel: name }, "0"));
    const rows = names.map((name, index) => {
      const swatch = h("i");
      swatch.style.background = css(kindColour(first + index));
      return h("div", "counter", swatch, h("span", {}, name), this.counters[index]);
    });
    this.element = h("section", {}, h("h2", {}, title), ...rows, this.canvas);
  }

  /** @param {number[][]} rows */
  draw(rows) {
    const sheet = /** @type {CanvasRenderingContext2D} */ (this.canvas.getContext("2d"));
    const [last, columns] = [rows[rows.length - 1], this.counters.map((_, index) => this.first + index)];
    const end = roundUp(Math.max(last[0], 10));
    const most = roundUp(rows.reduce((most, row) => Math.max(most, ...columns.map((column) => row[column])), 10));
    sheet.reset();
    sheet.scale(devicePixelRatio, devicePixelRatio);
    sheet.font = "11px system-ui, sans-serif";
    for (const share of [0, 0.5, 1]) {
      const y = BOTTOM + share * (TOP - BOTTOM);
      sheet.fillStyle = ink("rule");
      sheet.fillRect(LEFT, y, RIGHT - LEFT, 1);
      Object.assign(sheet, { fillStyle: ink("soft"), textAlign: "right" });
      sheet.fillText(String(share * most), LEFT - 5, y + 4);
      sheet.textAlign = "center";
      sheet.fillText(`${share * end} s`, LEFT + share * (RIGHT - LEFT), HEIGHT - 4);
    }
    columns.forEach((column, index) => {
      this.counters[index].value = last[column].toLocaleString("en");
      Object.assign(sheet, { strokeStyle: css(kindColour(column)), lineWidth: 2, lineJoin: "round" });
      sheet.beginPath();
      for (const row of rows)
        sheet.lineTo(LEFT + (row[0] / end) * (RIGHT - LEFT), BOTTOM + (row[column] / most) * (TOP - BOTTOM));
      sheet.stroke();
    });
  }
}

export class Curves {
  /** As `live.rs` counts them. @type {number[][]} */
  rows = [];

  /** @param {LiveScene} scene */
  constructor({ people, lines }) {
    this.charts = [new Chart(`People, of ${people.toLocaleString("en")}`, ["Under way", "Arrived"], 1)];
    if (lines.length > 0) this.charts.push(new Chart("Crossings of lines", lines.slice(0, MOST_LINES), 3));
    this.element = h("aside", "curves", ...this.charts.map((chart) => chart.element));
  }

  /** @param {number} time The simulation is a little further on, which is not given away. */
  show(time) {
    const past = this.rows.filter((row, index) => row[0] <= time + 1e-6 || index === 0);
    if (past.length > 0) for (const chart of this.charts) chart.draw(past);
  }
}
