// The project: its scenarios with their results, what is running, and the ways to begin.

import { address, ask, encoded, stemOf } from "studio/api.js";
import { attempt, button, capitalised, counted, dialog, fill, h, labelled, pickFiles, sleep } from "studio/dom.js";
import { Kept } from "studio/editing/kept.js";
import { JobRow, startRun } from "studio/project/jobs.js";
import {
  blankScenario,
  createScenario,
  importPlan,
  openFiles,
  openRecording,
  tracePicture,
} from "studio/project/opening.js";

/** @import { Frame } from "studio/main.js" */
/** @import { Entry, FileKind, Listing, Results, Template } from "studio/messages" */

/** In milliseconds. */
const POLL = 500;
const MOST_FILES = 60;

/** @param {number | null} seconds Since 1970. */
const when = (seconds) =>
  new Date(1000 * (seconds ?? 0)).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });

/**
 * @param {Entry & Results} entry
 * @param {string} [scenario]
 */
function resultRow({ path, noun, status, egressTime, people, hasReport, hasReplay, changed }, scenario) {
  const outcome =
    typeof egressTime === "number" ? `the last after ${egressTime.toFixed(1)} s` : status?.replace("_", " ");
  const facts = [noun.replace(/^an? /, ""), typeof people === "number" && counted(people, "person", "people"), outcome];
  const replay = address("replay", { of: { path }, ...(scenario && { scenario }) });
  return h(
    "li",
    "row result",
    h("span", {}, path),
    h("span", status === "stuck" ? "alarm" : "soft", capitalised(facts.filter(Boolean).join(" · "))),
    h("span", "soft date", when(changed)),
    h(
      "span",
      "actions",
      hasReplay && h("a", { className: "button", href: replay }, "Replay"),
      hasReport && h("a", { className: "button", href: `report/${encoded(path)}`, target: "_blank" }, "Report"),
    ),
  );
}

/** @param {Listing} project */
function lists({ folder, entries }) {
  const latest = entries.toSorted((a, b) => (b.changed ?? 0) - (a.changed ?? 0));
  const of = (/** @type {FileKind} */ kind) => latest.filter((entry) => entry.kind === kind);
  const [scenarios, results] = [of("scenario"), latest.filter((entry) => entry.kind === "results")];
  // Results are named after their scenario, and the longest name that fits is meant.
  const owner = (/** @type {Entry} */ { path }) => {
    const names = [/$/, /-\d+$/, /-(ensemble|assignment)(-\d+)?$/].map((ending) =>
      path.replace(/^.*\//, "").replace(ending, ""),
    );
    return names.map((name) => scenarios.find((scenario) => stemOf(scenario.path) === name)).find(Boolean);
  };
  const owners = results.map(owner);
  const cards = scenarios.map((scenario) => {
    const [{ path }, href] = [scenario, address("edit", { path: scenario.path })];
    const isEdited = new Kept(folder, path).read() !== null;
    const actions = h(
      "span",
      "actions",
      h("a", { className: "button", href }, "Edit"),
      button("Run", () => startRun(path), { disabled: isEdited }),
    );
    const head = h(
      "li",
      "row",
      h("a", { href, className: "name" }, path),
      isEdited && h("span", "warning", "Has unsaved edits"),
      h("span", "soft date", when(scenario.changed)),
      actions,
    );
    return h(
      "ul",
      "card",
      head,
      ...results.filter((_, index) => owners[index] === scenario).map((own) => resultRow(own, path)),
    );
  });
  const others = results.filter((_, index) => !owners[index]).map((own) => resultRow(own));
  const plans = [...of("plan"), ...scenarios].map(({ path }) => path);
  /** @type {[FileKind, string, (path: string) => unknown][]} */
  const uses = [
    ["plan", "Import", (path) => importPlan([path])],
    ["picture", "Trace", tracePicture],
    ["recording", "Replay", (path) => openRecording(path, plans)],
  ];
  const files = uses.flatMap(([kind, verb, use]) =>
    of(kind)
      .slice(0, MOST_FILES)
      .map(({ path }) =>
        h(
          "li",
          "row",
          h("span", {}, path),
          h(
            "span",
            "actions",
            button(verb, () => use(path)),
          ),
        ),
      ),
  );
  return [
    h("h2", {}, "Scenarios"),
    cards.length === 0 && h("p", "soft", "This folder has none yet. Draw one, open a plan, or take a template."),
    ...cards,
    ...(others.length > 0 ? [h("h2", {}, "Other results"), h("ul", "card", ...others)] : []),
    ...(files.length > 0 ? [h("h2", {}, "Plans, pictures and recordings"), h("ul", "card", ...files)] : []),
  ];
}

async function drawNew() {
  const name = h("input", {
    value: "plan",
    required: true,
    pattern: "[^.\\/\\\\:][^\\/\\\\:]*",
    title: "A file's name",
  });
  const answer = dialog("Draw a new plan", [labelled("Name", name)], ["Create"]);
  name.select();
  if (await answer) await createScenario(name.value, blankScenario(name.value));
}

/** @param {Template[]} templates */
function beginnings(templates) {
  const template = (/** @type {Template} */ { name, description, text }) =>
    fill(
      button("", () => createScenario(name, text), { className: "template" }),
      h("b", {}, capitalised(name)),
      h("span", "soft", description),
    );
  return h(
    "aside",
    {},
    h("h2", {}, "Begin"),
    h(
      "div",
      "drop",
      h(
        "div",
        "actions",
        button("Draw a new plan", drawNew, { className: "primary" }),
        button("Open a file…", async () => openFiles(await pickFiles("", true))),
      ),
      h(
        "p",
        "soft",
        "Or drop files here: a DXF, GeoJSON or WKT plan, a picture to trace, a scenario of Vadere or JuPedSim, or a recording.",
      ),
    ),
    h("h2", {}, "Templates"),
    h("div", "templates", ...templates.map(template)),
  );
}

/** @param {Frame} frame */
export async function showProject({ main, bar, signal }) {
  let project = await ask("project", {});
  document.title = "passus studio";
  fill(bar, h("h1", {}, project.folder), h("span", "spacer"), h("span", "soft", project.version));
  const [running, listed] = [h("ul", "card"), h("div")];
  const cut =
    project.isCut &&
    h("p", "alarm", "This folder holds so much that only a part is listed. Open the studio on a smaller one.");
  fill(main, h("div", "project", beginnings(project.templates), h("section", {}, cut, running, listed)));
  main.addEventListener("drop", (event) => attempt(() => openFiles([...(event.dataTransfer?.files ?? [])])));
  /** @type {Map<number, JobRow>} */
  const rows = new Map();
  for (let shown = ""; !signal.aborted; project = await ask("project", {})) {
    for (const job of project.jobs) {
      const row = rows.get(job.id) ?? new JobRow(job);
      rows.set(job.id, row);
      row.update(job);
      if (job.status) row.element.remove();
      else if (!row.element.isConnected) running.append(row.element);
    }
    if (shown !== JSON.stringify(project.entries)) fill(listed, ...lists(project));
    shown = JSON.stringify(project.entries);
    await sleep(project.jobs.some((job) => !job.status && !job.problems) ? POLL : 6 * POLL);
  }
}
