// A run as it goes. The server keeps its clock, so any tab can join it or leave it.

import { address, ask, Failure, stemOf } from "studio/api.js";
import { button, choice, fill, h, isTyping, sleep } from "studio/dom.js";
import { Clip } from "studio/watching/clip.js";
import { Curves } from "studio/watching/curves.js";
import { captureControls, lookControls, SPEEDS, usualLooks } from "studio/watching/looks.js";
import { Pane, TRAIL } from "studio/watching/pane.js";

/** @import { Frame } from "studio/main.js" */
/** @import { Command, JobReport, LiveScene } from "studio/messages" */

/** In milliseconds. */
const POLL = 150;

class Watch {
  /** The server's latest report, and when it came. @type {JobReport} */
  job;
  heard = 0;
  /** Reports may overtake each other, so they are asked for in turn. @type {Promise<unknown>} */
  turn = Promise.resolve();
  pause = button("Pause", () => this.hear(this.job.isPaused ? "resume" : "pause"), { className: "primary play" });
  clock = h("output", { className: "clock", ariaLabel: "Time" });
  status = h("span", "hint");

  /**
   * @param {JobReport} job
   * @param {LiveScene} scene
   * @param {AbortSignal} signal
   */
  constructor(job, scene, signal) {
    const load = (/** @type {number} */ number) => ask("live", { id: job.id, number });
    this.pane = new Pane(scene, new Clip(load, 0, scene.chunkLength), usualLooks(), signal);
    this.curves = new Curves(scene);
    this.job = job;
    this.note(job);
    const setSpeed = (/** @type {string} */ speed) => {
      localStorage.setItem("speed", speed);
      return this.hear({ speed: Number(speed) || null });
    };
    this.transport = h(
      "div",
      "transport",
      this.pause,
      button("Step", () => this.hear("step"), { title: "Go on by 0.4 s" }),
      button("Stop", () => this.hear("stop"), { title: "End the run, and keep it as far as it has come" }),
      choice("Speed", [...SPEEDS, ["0", "flat out"]], setSpeed, String(job.speed ?? 0)),
      this.status,
      this.clock,
    );
    const press = (/** @type {KeyboardEvent} */ event) => {
      if (event.key === " " && !isTyping(event) && !(event.target instanceof HTMLButtonElement)) this.pause.click();
    };
    addEventListener("keydown", press, { signal });
    const animate = () => {
      if (signal.aborted) return;
      this.show();
      requestAnimationFrame(animate);
    };
    requestAnimationFrame(animate);
  }

  /** @param {JobReport} job */
  note(job) {
    [this.job, this.heard] = [job, performance.now()];
    for (const row of job.counts ?? []) this.curves.rows.push(row);
    this.curves.show(job.time);
    this.pause.textContent = job.isPaused ? "Resume" : "Pause";
    const isWriting = job.isStopping || job.message.startsWith("Writing");
    this.status.textContent = isWriting ? "Saving the run and its report…" : "The run goes on if you close this page.";
  }

  /** @param {Command} [command] */
  hear(command) {
    const fetch = async () => this.note(await ask("job", { id: this.job.id, since: this.curves.rows.length, command }));
    this.turn = this.turn.then(fetch, fetch);
    return this.turn;
  }

  show() {
    const [{ pane }, { clip, stage }, { time, ready, speed, isPaused }] = [this, this.pane, this.job];
    const since = isPaused ? 0 : ((performance.now() - this.heard) / 1000) * (speed ?? 0);
    const now = Math.max(Math.min(time + since, ready - 1e-3), isPaused ? 0 : pane.time);
    if (ready > 0) clip.want(now, Math.min(now + 2 * clip.length, ready - 1e-3));
    // A run that outpaces its chunks is shown at the latest that has come.
    const latest = Math.max(...[...clip.chunks.values()].map(({ begin }) => begin).filter((begin) => begin <= now));
    const shown = clip.at(now) ? now : Math.max(latest, pane.time);
    if (shown !== pane.time || clip.at(shown) !== pane.crowd.chunk) {
      pane.time = shown;
      clip.keep(shown - TRAIL, Number.POSITIVE_INFINITY);
      stage.draw();
    }
    this.clock.value = `${shown.toFixed(1)} s`;
  }
}

/** @param {Frame} frame */
export async function showLive({ main, bar, details, signal }) {
  const id = Number(details.get("job"));
  const isOver = (/** @type {JobReport} */ job) => job.status || job.problems || signal.aborted;
  let job = await ask("job", { id, since: 0 });
  const edit = h("a", { className: "button", href: address("edit", { path: job.scenario }) }, "Edit");
  fill(bar, h("h1", {}, job.scenario), edit);
  fill(main, h("p", "empty", "Finding the ways and placing the people…"));
  while (!job.scene && !isOver(job)) job = await sleep(POLL).then(() => ask("job", { id, since: 0 }));
  if (job.scene && !isOver(job)) {
    const watch = new Watch(job, job.scene, signal);
    document.title = `${job.scenario} is running – passus`;
    bar.append(h("span", "spacer"), ...captureControls([watch.pane], stemOf(job.scenario), signal));
    const panes = h("div", "panes", h("section", {}, watch.pane.stage.element), watch.curves.element);
    fill(main, h("div", "watch", h("div", "controls", ...lookControls([watch.pane])), panes, watch.transport));
    while (!isOver(watch.job)) await sleep(POLL).then(() => watch.hear());
    job = watch.job;
  }
  if (signal.aborted) return;
  if (job.problems) throw new Failure(job.problems);
  location.replace(address("replay", { of: { path: job.out }, scenario: job.scenario }));
}
