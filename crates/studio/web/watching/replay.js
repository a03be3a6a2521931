// The replay of a run or a recording, or of two side by side.

import { address, ask, encoded, stemOf } from "studio/api.js";
import { attempt, button, choice, fill, h, isTyping, labelled } from "studio/dom.js";
import { Clip } from "studio/watching/clip.js";
import { captureControls, lookControls, SPEEDS, usualLooks } from "studio/watching/looks.js";
import { Pane, TRAIL } from "studio/watching/pane.js";

/** @import { Frame } from "studio/main.js" */
/** @import { Recording, ReplayScene, Results } from "studio/messages" */

/** The last moment holds nobody, as everybody's way has ended there. */
const BEFORE_END = 1e-3;
/** @type {Record<string, string>} */
const ENDINGS = {
  stuck: "People are stuck",
  interrupted: "Stopped before its end",
  duration_reached: "Some are still there at the end",
};

class Transport {
  isPlaying = false;
  speed = 1;
  frame = 0;
  playButton = button("Play", () => this.play(!this.isPlaying), { className: "primary play" });
  clock = h("output", { className: "clock", ariaLabel: "Time" });

  /**
   * @param {Pane[]} panes
   * @param {number[]} span
   * @param {AbortSignal} signal
   */
  constructor(panes, [start, end], signal) {
    this.panes = panes;
    this.start = start;
    this.end = end;
    this.time = start;
    const limits = { min: String(start), max: String(end), step: "any" };
    this.bar = h("input", {
      type: "range",
      ariaLabel: "Seek",
      ...limits,
      oninput: () => this.seek(this.bar.valueAsNumber),
    });
    const faster = choice("Speed", SPEEDS, (speed) => Object.assign(this, { speed: Number(speed) }), "1");
    this.element = h("div", "transport", this.playButton, faster, this.bar, this.clock);
    for (const pane of panes) pane.clip.arrived = () => this.seek(this.time);
    addEventListener("keydown", (event) => this.press(event), { signal });
    signal.addEventListener("abort", () => this.play(false));
  }

  /** @param {KeyboardEvent} event */
  press(event) {
    const step = { ",": -0.4, ".": 0.4 }[event.key];
    if (isTyping(event) || !(step || event.key === " ") || (!step && event.target instanceof HTMLButtonElement)) return;
    event.preventDefault();
    if (step) this.seek(this.time + step);
    else this.play(!this.isPlaying);
  }

  /** @param {number} time */
  seek(time) {
    this.time = Math.min(Math.max(time, this.start), this.end);
    for (const pane of this.panes) {
      const { clip, looks, stage } = pane;
      const own = Math.min(this.time, this.end - BEFORE_END);
      const [back, ahead] = [looks.trails || looks.footsteps ? TRAIL : 0, 2 * Math.max(clip.length, this.speed / 4)];
      clip.want(own - back, Math.min(own + ahead, this.end));
      // Until its chunk has come, a pane goes on showing what it has.
      if (!clip.at(own)) continue;
      pane.time = own;
      clip.keep(own - Math.max(back, clip.length), own + ahead);
      stage.redraw();
    }
    this.bar.valueAsNumber = this.time;
    this.clock.value = `${this.time.toFixed(1)} s of ${this.end.toFixed(1)} s`;
  }

  /** @param {boolean} isOn */
  play(isOn) {
    [this.isPlaying, this.playButton.textContent] = [isOn, isOn ? "Pause" : "Play"];
    cancelAnimationFrame(this.frame);
    if (isOn && this.time >= this.end) this.seek(this.start);
    let before = performance.now();
    const advance = (/** @type {number} */ now) => {
      const isReady = this.panes.every((pane) => pane.clip.at(this.time));
      // A tab in the background gets no frames, and should not leap ahead on its return.
      this.seek(this.time + (isReady ? Math.min(Math.max(now - before, 0) / 1000, 0.25) * this.speed : 0));
      for (const { stage } of this.panes) stage.draw();
      before = now;
      if (this.time < this.end) this.frame = requestAnimationFrame(advance);
      else this.play(false);
    };
    if (isOn) this.frame = requestAnimationFrame(advance);
  }
}

/**
 * Two plans that lie in the same place move together.
 * @param {Pane[]} panes
 */
function link([{ stage: one }, { stage: other }]) {
  const [a, b] = [one.extent() ?? [], other.extent() ?? []];
  if (!(a[0] < b[2] && b[0] < a[2] && a[1] < b[3] && b[1] < a[3])) return;
  for (const [from, to] of [
    [one, other],
    [other, one],
  ]) {
    from.moved = () => {
      const { x, y, pixelsPerMetre } = from.camera;
      Object.assign(to.camera, { x, y, pixelsPerMetre });
      to.isFitted = from.isFitted;
      to.redraw();
    };
  }
}

/**
 * @param {Recording} recording
 * @param {ReplayScene} scene
 * @param {Results | undefined} entry In the project's list.
 */
function caption({ path }, { egressTime, warnings }, entry) {
  const doubts = [...new Set(warnings)].map((warning) => h("li", {}, warning));
  return h(
    "div",
    "caption",
    h("b", {}, path),
    typeof egressTime === "number" && h("span", {}, `The last arrives after ${egressTime.toFixed(1)} s`),
    entry?.status &&
      ENDINGS[entry.status] &&
      egressTime === null &&
      h("b", entry.status === "stuck" ? "alarm" : "warning", ENDINGS[entry.status]),
    doubts.length > 0 &&
      h("details", "doubts", h("summary", {}, `Warnings (${doubts.length})`), h("ul", {}, ...doubts)),
    entry?.hasReport &&
      h("a", { className: "button", href: `report/${encoded(path)}`, target: "_blank" }, "Open the report"),
  );
}

/** @param {Frame} frame */
export async function showReplay({ main, bar, details, signal }) {
  /** @type {Recording[]} */
  const recordings = ["of", "and"].flatMap((key) => JSON.parse(details.get(key) ?? "[]"));
  const [project, ...scenes] = await Promise.all([ask("project", {}), ...recordings.map((own) => ask("replay", own))]);
  if (signal.aborted) return;
  const [looks, allTargets] = [usualLooks(), [...new Set(scenes.flatMap((scene) => scene.targets))].sort()];
  const panes = scenes.map((scene, index) => {
    const load = (/** @type {number} */ number) => ask("chunk", { recording: recordings[index], number });
    return new Pane({ ...scene, allTargets }, new Clip(load, scene.start, scene.chunkLength), looks, signal);
  });
  if (panes.length > 1) link(panes);
  const span = [Math.min(...scenes.map((scene) => scene.start)), Math.max(...scenes.map((scene) => scene.end))];
  const transport = new Transport(panes, span, signal);

  const layMap = async (/** @type {Pane} */ pane) => {
    const [name, floor, recording] = [maps.value, pane.stage.floor, recordings[panes.indexOf(pane)]];
    pane.lay();
    if (!name || pane.stage.isSpatial) return;
    pane.stage.keys.append(h("div", "key", "Measuring…"));
    const overlay = await ask("map", { recording, name, floor });
    if (name === maps.value && floor === pane.stage.floor) pane.lay(overlay);
  };
  /** @type {[string, string][]} */
  const names = project.maps.map((name) => [name, name.replaceAll("-", " ")]);
  const maps = choice("Map", [["", "none"], ...names], () => Promise.all(panes.map(layMap)));
  for (const pane of panes) pane.stage.switched = () => attempt(() => layMap(pane));

  const results = project.entries.filter((own) => own.kind === "results");
  const entry = (/** @type {string} */ path) => results.find((own) => own.path === path);
  const others = results.filter((own) => own.hasReplay && own.path !== recordings[0].path);
  const compare = (/** @type {string} */ path) => {
    location.hash = address("replay", { of: recordings[0], ...(path && { and: { path } }), time: transport.time });
  };
  /** @type {(string | [string, string])[]} */
  const beside = [["", "nothing"], ...others.map((own) => own.path).sort()];
  const scenario = details.get("scenario");
  document.title = `${scenes[0].name} – passus`;
  fill(
    bar,
    h("h1", {}, scenes[0].name),
    scenario && h("a", { className: "button", href: address("edit", { path: scenario }) }, "Edit"),
    h("span", "spacer"),
    ...captureControls(panes, stemOf(recordings[0].path), signal, () => transport.isPlaying || transport.play(true)),
  );
  const controls = h(
    "div",
    "controls",
    ...lookControls(panes),
    labelled("Map", maps),
    labelled("Beside", choice("Beside", beside, compare, recordings[1]?.path)),
    h("span", "hint", "Click a person to follow them."),
  );
  // Traces need earlier chunks.
  controls.addEventListener("click", () => transport.seek(transport.time));
  const framed = panes.map((pane, index) =>
    h("section", {}, caption(recordings[index], scenes[index], entry(recordings[index].path)), pane.stage.element),
  );
  fill(main, h("div", "watch", controls, h("div", "panes", ...framed), transport.element));
  transport.seek(Number(details.get("time") ?? span[0]));
}
