// The editor: joins the draft to the plan, the tools, the forms and the checks.

import { ask, Failure } from "studio/api.js";
import { attempt, button, capitalised, choice, counted, fill, h, labelled, pickFiles } from "studio/dom.js";
import { Checker } from "studio/editing/checker.js";
import { Draft } from "studio/editing/draft.js";
import { boundsOf } from "studio/editing/geometry.js";
import { Hand } from "studio/editing/hand.js";
import { Inspector } from "studio/editing/inspector.js";
import { listOf } from "studio/editing/items.js";
import { Kept } from "studio/editing/kept.js";
import { listenToKeys } from "studio/editing/keys.js";
import { errands, probe } from "studio/editing/probe.js";
import { Schema } from "studio/editing/schema.js";
import { Selection } from "studio/editing/selection.js";
import { placeOf, Sketch } from "studio/editing/sketch.js";
import { typedPoint } from "studio/editing/snapping.js";
import { addFloor, SCALE, shapeOf, TOOLS } from "studio/editing/tools.js";
import { Underlay } from "studio/editing/underlay.js";
import { startAssignment, startEnsemble, startRun } from "studio/project/jobs.js";
import { legend, unpack } from "studio/stage/overlay.js";
import { Stage } from "studio/stage/stage.js";

/** @import { Picture } from "passus/painter.js" */
/** @import { Point } from "studio/editing/geometry.js" */
/** @import { Tool } from "studio/editing/tools.js" */
/** @import { Frame } from "studio/main.js" */
/** @import { Check, Probe, Problem } from "studio/messages" */

/** @type {Record<string, string | undefined>} */
const HOW = {
  rectangle: "Drag a rectangle, or click a corner and type its size, as in 8x5.",
  circle: "Drag from the centre, or click it and type the radius.",
  polygon: "Click each corner, and the first again or Enter to end.",
  path: "Click each point or type its distance. Enter ends, and Shift keeps to round angles.",
};

export class Editor {
  /** The way from a point, while it is shown. @type {{path: number[][], floor: number, picture?: Picture} | undefined} */
  way;
  /** Which of the errands the next point is given. */
  errand = 0;
  options = h("div", "controls");
  size = h("input", { className: "size", ariaLabel: "Size", hidden: true });
  place = h("output", "place");
  verdict = h("div", { className: "verdict", role: "status" }, "Checking…");
  list = h("ol", { ariaLabel: "Problems" });
  state = h("span", "soft");
  undo = button("Undo", () => this.draft.travel(true), { title: "Ctrl+Z" });
  redo = button("Redo", () => this.draft.travel(false), { title: "Ctrl+Shift+Z" });
  /** @type {Map<Tool, HTMLButtonElement>} */
  toolButtons = new Map();

  /**
   * @param {Draft} draft
   * @param {Schema} schema
   * @param {AbortSignal} signal
   */
  constructor(draft, schema, signal) {
    this.draft = draft;
    this.stage = new Stage(signal);
    this.selection = new Selection(draft);
    this.hand = new Hand(this.stage, this.selection);
    this.inspector = new Inspector(schema, this.selection);
    this.checker = new Checker(draft, signal);
    this.underlay = new Underlay(draft);
    draft.changed = (cause) => this.update(cause);
    this.selection.changed = () => {
      this.inspector.show("");
      this.inspector.reveal();
      this.stage.redraw();
    };
    this.hand.drew = (points) => this.drew(points);
    this.checker.answered = (answer) => this.heed(answer);
    this.underlay.loaded = () => (this.stage.isFitted ? this.stage.fit() : this.stage.redraw());
    this.dressStage();
    this.size.onkeydown = (event) => attempt(() => this.enterSize(event));
    this.size.onblur = () => Object.assign(this.size, { hidden: true });
    listenToKeys(this, signal);
    addEventListener("focus", () => draft.refresh().catch(() => {}), { signal });
    addEventListener("beforeunload", (event) => draft.isKept || event.preventDefault(), { signal });
  }

  dressStage() {
    const { stage, selection, hand } = this;
    const drawn = stage.extent;
    stage.extent = () => {
      const own = selection.visible.filter(({ figures }) => figures.length > 0).map(({ bounds }) => bounds);
      const planned = stage.floors.at(stage.floor)?.walkable.length ? drawn() : undefined;
      const boxes = [...own, planned, this.underlay.on(stage.floor)?.bounds].filter((box) => box !== undefined);
      return boxes.length > 0 ? boundsOf(boxes.flatMap((box) => [box.slice(0, 2), box.slice(2)])) : undefined;
    };
    stage.switched = () => {
      selection.floor = stage.floor;
      selection.set([]);
      this.take(hand.tool);
    };
    stage.prepare = () => {
      const picture = this.underlay.on(stage.floor);
      const local = picture && {
        ...picture,
        bounds: picture.bounds.map((value, index) => value - stage.origin[index % 2]),
      };
      stage.viewer.pictures = [local, this.way?.floor === stage.floor ? this.way.picture : undefined].filter(
        (own) => own !== undefined,
      );
    };
    stage.annotate = (sheet) => {
      if (stage.isSpatial) return;
      const sketch = new Sketch(sheet, hand);
      sketch.grid();
      sketch.items();
      sketch.route(this.way?.path ?? []);
      sketch.problems(this.checker.problems);
      sketch.drawing();
      this.place.value = `${hand.cursor.map((value) => value.toFixed(2)).join(", ")} m`;
    };
    stage.element.append(this.size, this.place);
  }

  toolbox() {
    const toolButton = (/** @type {Tool} */ tool) => {
      const element = button(tool.name, () => this.take(tool), {
        title: `${tool.hint} ${tool.key ? `Key: ${tool.key.toUpperCase()}` : ""}`.trim(),
      });
      this.toolButtons.set(tool, element);
      return element;
    };
    const groups = Object.entries(TOOLS).flatMap(([title, tools]) => [
      title !== "" && h("h2", {}, title),
      ...tools.map(toolButton),
    ]);
    const floor = () => {
      this.draft.change((scenario) => addFloor(scenario, this.stage.floor));
      this.showFloor(this.draft.value.floors.length - 1);
    };
    const picture = async () => this.addPicture((await pickFiles("image/png,image/jpeg,image/webp"))[0]);
    const extras = [
      button("Add floor", floor, { title: "Above the highest, with this floor's rooms" }),
      button("Picture…", picture, { title: "A picture of the plan, to trace" }),
    ];
    return h(
      "nav",
      { className: "tools", ariaLabel: "Tools" },
      ...groups,
      h("h2", {}, "Floor"),
      ...extras,
      toolButton(SCALE),
    );
  }

  /** @param {File | undefined} file */
  async addPicture(file) {
    if (!file?.type.startsWith("image/"))
      throw new Error("Only a picture can be added here. Open other files in the project.");
    await this.underlay.add(this.stage.floor, file);
    this.stage.fit();
    this.take(SCALE);
  }

  /** @param {number} floor */
  showFloor(floor) {
    this.stage.floor = floor;
    this.stage.rebuild(false);
    this.stage.switched();
  }

  /** @param {Tool} tool */
  take(tool) {
    const { hand, stage } = this;
    if (tool !== hand.tool) this.showWay();
    hand.cancel();
    hand.tool = tool;
    if (tool.gesture === "point") this.selection.set([]);
    for (const [own, element] of this.toolButtons) {
      element.ariaPressed = String(own === tool);
      element.disabled = stage.isSpatial || (own === SCALE && !this.draft.value.floors?.[stage.floor]?.picture);
    }
    stage.flat.classList.toggle("drawing", Boolean(tool.gesture));
    const reform = (/** @type {string} */ form) => {
      hand.form = form;
      this.take(tool);
    };
    const goals = errands(this.draft.value).map(
      ({ name }, index) => /** @type {[string, string]} */ ([String(index), name]),
    );
    const hint = stage.isSpatial
      ? "Drag to turn, and with Shift to move. Leave 3D to edit."
      : `${HOW[hand.gesture ?? ""] ?? ""} ${tool.hint}`;
    fill(
      this.options,
      tool.gesture === "area" && choice("Shape", ["rectangle", "polygon", "circle"], reform, hand.form),
      tool.gesture === "point" &&
        labelled(
          "To",
          choice("To", goals, (index) => Object.assign(this, { errand: Number(index) }), String(this.errand)),
        ),
      h("span", { className: "hint", title: hint }, hint),
    );
    stage.flat.focus();
  }

  /** @param {Point[]} points */
  async drew(points) {
    const [{ draft, selection, stage }, { tool, form }] = [this, this.hand];
    const { add } = tool;
    if (add) {
      const shape = tool.gesture === "area" ? shapeOf(form, points) : undefined;
      selection.set([selection.change((scenario) => add(scenario, stage.floor, points, shape))]);
    } else if (tool === SCALE) {
      await this.underlay.scale(stage.floor, points);
      stage.fit();
      this.take(TOOLS.Plan[0]);
    } else {
      const [{ text }, all] = [draft, errands(draft.value)];
      const answer = await probe(draft, stage.floor, points[0], all[this.errand] ?? all[0]);
      if (text === draft.text && tool === this.hand.tool) this.showWay(answer);
    }
  }

  /** @param {Probe} [answer] */
  showWay(answer) {
    const field = answer?.field && unpack(answer.field);
    this.way = answer && { path: answer.path, floor: answer.path[0]?.[0], picture: field?.picture };
    const outcome = answer?.time ? `Alone, it takes ${answer.time.toFixed(1)} s.` : "Alone, they do not arrive.";
    fill(this.stage.keys, field && legend(field.key), answer && h("div", "key", outcome));
    this.stage.redraw();
  }

  /** @param {string} first The key that began it. */
  typeSize(first) {
    Object.assign(this.size, { hidden: false, value: first }).focus();
  }

  /** @param {KeyboardEvent} event */
  async enterSize(event) {
    const { hand } = this;
    if (event.key !== "Enter" && event.key !== "Escape") return;
    event.stopPropagation();
    const point =
      event.key === "Enter" &&
      typedPoint(this.size.value, hand.points[hand.points.length - 1], hand.cursor, hand.gesture === "rectangle");
    this.stage.flat.focus();
    if (point) await hand.add(point);
  }

  /** @param {string} cause */
  update(cause) {
    const { draft, selection, stage } = this;
    selection.refresh();
    if (cause === "history") selection.keys.clear();
    if (stage.floor > 0 && stage.floor >= listOf(draft.value.floors).length) this.showFloor(0);
    [this.undo.disabled, this.redo.disabled] = [draft.past.length === 0, draft.future.length === 0];
    this.state.textContent = draft.isDirty ? "Unsaved" : "Saved";
    document.title = `${draft.isDirty ? "• " : ""}${draft.path} – passus`;
    this.inspector.show(cause);
    if (cause === "save") return;
    this.showWay();
    this.checker.check();
    this.showVerdict();
  }

  /** @param {Check} answer */
  heed({ floors, model }) {
    const { stage, inspector, checker } = this;
    if (floors) {
      const isFirst = stage.floors.length === 0;
      stage.load(floors);
      if (isFirst && stage.isFitted) stage.fit();
      inspector.model = model;
    }
    inspector.problems = checker.problems;
    inspector.mark();
    const row = (/** @type {Problem} */ problem) => {
      const words = [
        h("b", {}, `${capitalised(problem.cause)}.`),
        problem.remedy && ` ${capitalised(problem.remedy)}.`,
      ];
      return h(
        "li",
        problem.is_warning ? "warning" : "alarm",
        fill(
          button("", () => this.goTo(problem)),
          ...words,
        ),
      );
    };
    // That the plan is still empty is said more kindly above the list.
    const isEmptiness = (/** @type {Problem} */ { cause }) =>
      /^"(walkable" has 0 items|sources" is missing)/.test(cause);
    const rows = checker.problems.map((problem, index) =>
      Object.assign(row(problem), { value: index + 1, hidden: isEmptiness(problem) && Boolean(this.nextStep()) }),
    );
    fill(this.list, ...rows);
    this.showVerdict();
    stage.redraw();
  }

  nextStep() {
    const kinds = this.selection.all.map(({ kind }) => kind);
    if (!kinds.includes("walkable")) return "Begin with a room.";
    return kinds.includes("sources") || this.draft.value.demand
      ? ""
      : "Now draw people, and a door or an exit for them.";
  }

  showVerdict() {
    const [{ verdict, problems }, step] = [this.checker, this.nextStep()];
    const errors = problems.filter((problem) => !problem.is_warning).length;
    const ready =
      verdict?.people !== undefined &&
      verdict.area !== undefined &&
      `Ready to run: ${counted(verdict.people, "person", "people")} on ${Math.round(verdict.area).toLocaleString("en")} m².`;
    this.verdict.textContent =
      ready || step || (errors > 0 ? `${counted(errors, "problem")} to mend before a run.` : "Checking…");
    this.verdict.className = ready ? "verdict good" : "verdict";
  }

  /** @param {Problem} problem */
  goTo(problem) {
    const { item, point, floors } = placeOf(problem, this.selection.all);
    if (!floors.includes(this.stage.floor)) this.showFloor(floors[0]);
    this.selection.set(item ? [item.key] : []);
    if (point) Object.assign(this.stage.camera, { x: point[0], y: point[1] });
    else if (!item) this.inspector.showTab(1);
    this.inspector.reveal(problem.line);
    this.stage.steered();
  }

  save() {
    // A field hands over its value when it is left.
    if (document.activeElement instanceof HTMLInputElement) this.stage.flat.focus();
    return this.draft.save();
  }

  /** @param {(path: string) => Promise<void>} start */
  async run(start = startRun) {
    if (!(await this.save())) return;
    const { path, text } = this.draft;
    const { problems } = this.checker.verdict ?? (await ask("check", { path, text, deep: true }));
    if (problems.some((problem) => !problem.is_warning)) throw new Failure(problems);
    await start(path);
  }
}

/** @param {Frame} frame */
export async function showEditor({ main, bar, details, signal }) {
  const path = details.get("path") ?? "";
  const [{ folder }, schema] = await Promise.all([ask("project", {}), ask("schema", {})]);
  const kept = new Kept(folder, path);
  // Edits outlast their file.
  const stored = await ask("read", { path }).catch((error) =>
    kept.read() ? { text: "", version: "" } : Promise.reject(error),
  );
  if (signal.aborted) return;
  const editor = new Editor(new Draft(kept, path, stored), new Schema(schema), signal);
  fill(
    bar,
    h("h1", {}, path),
    editor.state,
    h("span", "spacer"),
    editor.undo,
    editor.redo,
    button("Save", () => editor.save(), { title: "Ctrl+S" }),
    button("Ensemble…", () => editor.run(startEnsemble)),
    button("Assign routes…", () => editor.run(startAssignment)),
    button("Run", () => editor.run(), { className: "primary", title: "Saves, and runs. Ctrl+Enter" }),
  );
  const centre = h(
    "section",
    {},
    editor.options,
    editor.stage.element,
    h("div", "problems", editor.verdict, editor.list),
  );
  fill(main, h("div", "editor", editor.toolbox(), centre, editor.inspector.element));
  main.addEventListener("drop", (event) => attempt(() => editor.addPicture(event.dataTransfer?.files[0])));
  editor.update("");
  editor.take(
    details.get("tool") === SCALE.name ? SCALE : editor.selection.all.length > 0 ? TOOLS[""][0] : TOOLS.Plan[0],
  );
}
