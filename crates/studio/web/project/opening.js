// Opening what users bring: drawings, other tools' scenarios, pictures of plans, and recordings.

import { address, ask, Failure, stemOf, upload } from "studio/api.js";
import { attempt, capitalised, choice, dialog, fill, h, labelled } from "studio/dom.js";

/** @import { FileKind, ImportRequest, Named, Problem, Recording, Trial } from "studio/messages" */

const ROLES =
  "walkable walls rooms obstacles gates exits sources waypoints journeys parameters doors stairs furniture ignore";
const LISTS = /** @type {const} */ ([
  ["missing", "Missing, and it changes the result"],
  ["approximated", "Approximated or assumed"],
  ["repaired", "Repaired"],
  ["carried", "Carried over"],
  ["ignored", "Left out, as it moves nobody"],
]);
/** In metres, until the user has scaled it. */
export const PICTURE_WIDTH = 30;

/**
 * @param {string} stem
 * @param {string} text
 */
export async function createScenario(stem, text, details = {}) {
  const { path } = await ask("create", { stem, text });
  location.hash = address("edit", { path, ...details });
}

/**
 * @param {string} name
 * @param {object} floor
 */
export const blankScenario = (name, floor = {}) =>
  `${JSON.stringify({ format: 1, name, floors: [{ id: "ground", walkable: [], ...floor }], sources: [], targets: [] }, null, 2)}\n`;

/** @param {File[]} files */
export async function openFiles(files) {
  if (files.length === 0) return;
  const stored = await upload(files.toSorted((a, b) => a.name.localeCompare(b.name, "en", { numeric: true })));
  const of = (/** @type {FileKind} */ kind) => stored.filter((file) => file.kind === kind).map(({ path }) => path);
  const [[scenario], [picture], plans] = [of("scenario"), of("picture"), of("plan")];
  // Notes that come with a recording are text files too.
  const recording = stored.filter(({ kind }) => kind === "recording").sort((a, b) => b.size - a.size)[0]?.path;
  // JuPedSim's configuration finds its geometry by itself.
  const configuration = plans.filter((path) => /config\.json$/i.test(path));
  if (scenario) location.hash = address("edit", { path: scenario });
  else if (recording) await openRecording(recording, plans);
  else if (plans.length > 0) await importPlan(configuration.length > 0 ? configuration : plans);
  else if (picture) await tracePicture(picture);
  else await importPlan(stored.map(({ path }) => path));
}

/** @param {string} file */
export function tracePicture(file) {
  const floor = { picture: { file, corner: [0, 0], width: PICTURE_WIDTH } };
  return createScenario(stemOf(file), blankScenario(stemOf(file), floor), { tool: "Scale" });
}

/** @param {Problem} problem */
const complaint = ({ cause, remedy }) =>
  h("p", "alarm", `${capitalised(cause.split(". Its layers are")[0])}: ${remedy}.`);

/** @param {string[]} files Several are several floors. */
export async function importPlan(files) {
  /** @type {ImportRequest} */
  const wish = { files, layers: [] };
  const [account, table] = [h("div", "account"), h("table")];
  const tryOut = async () => /** @type {Trial} */ (await ask("import", wish));
  let latest = await tryOut();
  const retry = async (/** @type {Partial<ImportRequest>} */ change) => {
    const asked = JSON.stringify(Object.assign(wish, change));
    const answer = await tryOut();
    if (asked === JSON.stringify(wish)) show(answer);
  };
  const show = (/** @type {Trial} */ answer) => {
    latest = answer;
    const lists = LISTS.filter(([key]) => answer.notes?.[key].length).map(([key, title], index) => {
      const items = (answer.notes?.[key] ?? []).map((note) => h("li", {}, note));
      const summary = h("summary", key === "missing" ? "alarm" : "", `${title} (${items.length})`);
      return h("details", { open: index === 0 || key === "approximated" }, summary, h("ul", {}, ...items));
    });
    fill(account, ...answer.problems.map(complaint), ...lists);
  };
  for (const { name, role, holds } of latest.layers) {
    const assign = (/** @type {string} */ own) => retry({ layers: [...wish.layers, [name, own]] });
    const roles = choice(`Role of ${name}`, [...(role === "unknown" ? [role] : []), ...ROLES.split(" ")], assign, role);
    if (role === "unknown") roles.options[0].disabled = true;
    const contents = Object.entries(holds).map(([kind, count]) => `${count} ${kind}`);
    table.append(h("tr", {}, h("td", {}, name), h("td", "soft", contents.join(", ")), h("td", {}, roles)));
  }
  const people = h("input", { type: "number", min: "1", placeholder: "10" });
  people.onchange = () => attempt(() => retry({ people: people.valueAsNumber || undefined }));
  const unit = choice("Unit", [["", "as the file says"], "m", "cm", "mm", "in", "ft", "deg"], (own) =>
    retry({ unit: own || undefined }),
  );
  const options =
    latest.layers.length > 0 &&
    h("div", "controls", labelled("Unit", unit), labelled("People in each source without a count", people));
  show(latest);
  const title = `Import ${files.map((file) => file.replace(/^.*\//, "")).join(", ")}`;
  if (!(await dialog(title, [options, table, account], ["Import"]))) return;
  const { path } = /** @type {Named} */ (await ask("import", { ...wish, stem: stemOf(files[0]) }));
  location.hash = address("edit", { path });
}

/**
 * Asks for what the file does not say, until it can be read.
 * @param {string} path
 * @param {string[]} plans What its walls may come from.
 */
export async function openRecording(path, plans) {
  const walls = plans.filter((plan) => /\.(wkt|json)$/i.test(plan));
  const beside = walls.find(
    (plan) => /\.wkt$/i.test(plan) && plan.replace(/[^/]*$/, "") === path.replace(/[^/]*$/, ""),
  );
  const fps = h("input", { type: "number", step: "any", min: "0", placeholder: "as the file says" });
  const unit = choice("Unit", [["", "as the file says"], "m", "cm", "mm", "ft"], () => {});
  const geometry = choice("Walls", [["", "none, or the file's own"], ...walls], () => {}, beside);
  const fields = [labelled("Frames a second", fps), labelled("Unit", unit), labelled("Walls", geometry)];
  /** @type {Problem[]} */
  let problems = [];
  while (await dialog(`Open ${path}`, [...problems.map(complaint), ...fields], ["Open"])) {
    /** @type {Recording} */
    const of = {
      path,
      fps: fps.valueAsNumber || undefined,
      unit: unit.value || undefined,
      geometry: geometry.value || undefined,
    };
    try {
      await ask("replay", of);
      location.hash = address("replay", { of });
      return;
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      problems = error.problems;
    }
  }
}
