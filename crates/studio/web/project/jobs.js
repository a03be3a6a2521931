// Starting runs, ensembles and assignments, and showing how far they are.

import { address, ask, Failure } from "studio/api.js";
import { button, capitalised, choice, dialog, h, labelled } from "studio/dom.js";

/** @import { JobSummary } from "studio/messages" */

/** @param {string} path */
export async function startRun(path) {
  const speed = Number(localStorage.getItem("speed") ?? 2) || null;
  const { id } = await ask("start", { path, work: { kind: "run", speed } });
  location.hash = address("live", { job: id });
}

/** @param {string} path */
export async function startEnsemble(path) {
  const runs = h("input", { type: "number", min: "2", max: "100000", value: "30", required: true });
  const about = h(
    "p",
    {},
    "One run is one sample. An ensemble repeats it with other seeds, and gives each figure with its confidence interval.",
  );
  if (!(await dialog("Run an ensemble", [about, labelled("Runs", runs)], ["Start"]))) return;
  await ask("start", { path, work: { kind: "ensemble", runs: runs.valueAsNumber } });
  location.hash = "";
}

/** @param {string} path */
export async function startAssignment(path) {
  /** @type {[string, string][]} */
  const goals = [
    ["nash", "Each for themselves (Nash)"],
    ["system", "The best for all"],
    ["nash system", "Both, and changes that would help"],
  ];
  const goal = choice("Goal", goals, () => {});
  const about = h(
    "p",
    {},
    "People learn from run to run which way is quickest. They choose among doors, stairs and the scenario's intermediate targets.",
  );
  if (!(await dialog("Assign routes", [about, labelled("Goal", goal)], ["Start"]))) return;
  const [nash, system] = ["nash", "system"].map((name) => goal.value.includes(name));
  await ask("start", { path, work: { kind: "assignment", nash, system } });
  location.hash = "";
}

export class JobRow {
  bar = h("progress", { max: 1 });
  message = h("span", "soft");

  /** @param {JobSummary} job */
  constructor({ id, kind, scenario }) {
    this.actions = h(
      "span",
      "actions",
      kind === "run" && h("a", { className: "button", href: address("live", { job: id }) }, "Watch"),
      button("Stop", () => ask("job", { id, since: Number.MAX_SAFE_INTEGER, command: "stop" })),
    );
    this.element = h(
      "li",
      "row job",
      h("b", {}, `${capitalised(kind)} of ${scenario}`),
      this.bar,
      this.message,
      this.actions,
    );
  }

  /** @param {JobSummary} job */
  update({ share, message, problems, isStopping, isPaused }) {
    this.bar.value = share ?? 0;
    this.bar.hidden = this.actions.hidden = Boolean(problems);
    this.message.className = problems ? "alarm" : "soft";
    const state = isStopping ? "Stopping…" : `${isPaused ? "Paused. " : ""}${capitalised(message)}`;
    this.message.textContent = problems ? new Failure(problems).message : state;
  }
}
