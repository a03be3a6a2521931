// The panel beside the plan: forms for what is selected, and the JSON.

import { attempt, button, capitalised, counted, fill, h } from "studio/dom.js";
import { isClosed, transform } from "studio/editing/figures.js";
import { Forms } from "studio/editing/forms.js";
import { boundsOf, distance, minus, plus, round } from "studio/editing/geometry.js";
import { floorIds, isShape, KINDS, listOf } from "studio/editing/items.js";
import { nodeAt, put, valueAt } from "studio/editing/jsonc.js";
import { reshaped, shifted } from "studio/editing/selection.js";

/** @import { Json } from "studio/api.js" */
/** @import { Item } from "studio/editing/items.js" */
/** @import { Schema } from "studio/editing/schema.js" */
/** @import { Selection } from "studio/editing/selection.js" */
/** @import { Check, Problem } from "studio/messages" */

/** These are drawn, and have their forms when they are selected. */
const DRAWN = [...Object.keys(KINDS), "floors", "$schema", "format", "passus"];
const MOST_LISTED = 200;

export class Inspector {
  panel = h("div", "forms");
  json = h("textarea", { ariaLabel: "JSON", spellcheck: false, wrap: "off", hidden: true });
  tabs = ["Properties", "JSON"].map((name, index) =>
    button(name, () => this.showTab(index), { role: "tab", ariaSelected: String(index === 0) }),
  );
  element = h(
    "aside",
    "inspector",
    h("div", { className: "tabs", role: "tablist" }, ...this.tabs),
    this.panel,
    this.json,
  );
  /** The model with its preset's values. @type {Check["model"]} */
  model = {};
  /** @type {Problem[]} */
  problems = [];

  /**
   * @param {Schema} schema
   * @param {Selection} selection
   */
  constructor(schema, selection) {
    this.selection = selection;
    this.draft = selection.draft;
    this.forms = new Forms(schema, this.draft);
    this.json.addEventListener("input", () => this.draft.replace(this.json.value, "text"));
    // Sections are made when they are opened.
    this.panel.addEventListener("toggle", () => setTimeout(() => this.mark()), true);
  }

  /** @param {number} index */
  showTab(index) {
    for (const [own, tab] of this.tabs.entries()) tab.ariaSelected = String(own === index);
    [this.panel.hidden, this.json.hidden] = [index === 1, index === 0];
    this.element.classList.toggle("wide", index === 1);
    this.show("");
  }

  /** @param {string} cause */
  show(cause) {
    if (!this.json.hidden) {
      const { scrollTop } = this.json;
      if (this.json.value !== this.draft.text) Object.assign(this.json, { value: this.draft.text, scrollTop });
    } else if (cause !== "form" && cause !== "save") {
      const { scrollTop } = this.panel;
      const focused = document.activeElement instanceof HTMLInputElement && document.activeElement.dataset.path;
      fill(
        this.panel,
        ...(this.draft.tree ? this.content() : [h("p", "alarm", "The JSON is not valid. Mend it, or undo.")]),
      );
      this.panel.scrollTop = scrollTop;
      if (focused) [...this.panel.querySelectorAll("input")].find((input) => input.dataset.path === focused)?.focus();
      this.mark();
    }
  }

  /** Scrolls the JSON to a line, or else to what is selected. @param {number | null} [line] */
  reveal(line) {
    const [{ tree, text }, [item]] = [this.draft, this.selection.items];
    const own = line ?? (tree && item && text.slice(0, nodeAt(tree, item.path).start).split("\n").length);
    if (own) this.json.scrollTop = (own - 3) * Number.parseFloat(getComputedStyle(this.json).lineHeight);
  }

  /** Puts in the preset's values and the problems, and leaves the fields as the user has them. */
  mark() {
    for (const input of this.panel.querySelectorAll("input")) {
      const [top, key] = input.dataset.path?.split(".") ?? [];
      if (top === "model") input.placeholder = String(this.model?.[key] ?? "as the preset");
      else if (top === "populations" && /\.(speed|radius)$/.test(input.dataset.path ?? "")) input.placeholder = "usual";
    }
    const faulty = new Set(this.problems.filter((problem) => !problem.is_warning).map(({ path }) => path));
    for (const field of this.panel.querySelectorAll("div"))
      field.classList.toggle("faulty", faulty.has(field.dataset.path ?? "?"));
  }

  content() {
    const [{ items }, { forms }] = [this.selection, this];
    if (items.length === 0) return this.overview();
    const [{ kind, path, value }] = items;
    const title = items.length > 1 ? counted(items.length, "item") : value.wall ? "Wall" : capitalised(KINDS[kind][0]);
    const actions = [
      button("Duplicate", () => this.selection.paste(this.selection.copy())),
      button("Delete", () => this.selection.remove()),
    ];
    const head = [h("div", "title", h("h2", {}, title), ...actions), this.dimensions(items)];
    if (items.length > 1) return head;
    const schema = forms.schema.at(this.draft.value, path);
    const form = forms.schema.formOf(forms.schema.forms(schema), value);
    if (isShape(kind))
      return [
        ...head,
        ...(value.wall || value.file
          ? forms.nested(form, { path, label: "", unit: "m", fallback: undefined, isRequired: true }, value)
          : []),
      ];
    const drawn = items[0].figures.length > 0 ? ["area", "from", "to"] : [];
    return [...head, ...(form?.properties ? forms.fields(form, path, "", drawn) : [])];
  }

  /**
   * Fields for the place and the size of what is selected.
   * @param {Item[]} items
   */
  dimensions(items) {
    const figures = items.flatMap((item) => item.figures);
    if (figures.length === 0) return h("p", "soft", "It has no shape that can be edited here.");
    const [left, bottom, right, top] = boundsOf(
      items.flatMap(({ bounds }) => (Number.isFinite(bounds[0]) ? [bounds.slice(0, 2), bounds.slice(2)] : [])),
    );
    /** @type {(label: string, value: number, change: (item: Item, ratio: number, difference: number) => Json, isSize?: boolean) => HTMLElement} */
    const field = (label, value, change, isSize = true) => {
      const input = h("input", { ariaLabel: label, value: String(round(value)), inputMode: "decimal" });
      input.dataset.path = label;
      const apply = () => {
        const wanted = Number(input.value.trim().replace(",", ".") || "?");
        if (!Number.isFinite(wanted) || (isSize && wanted <= 0))
          throw new Error(`${label} needs a number${isSize ? " above 0" : ""}.`);
        this.selection.edit((item) => change(item, wanted / value, wanted - value), "form");
      };
      input.onchange = () => {
        attempt(apply);
        // By then the focus has moved on, and can be kept.
        setTimeout(() => this.show(""));
      };
      return h("label", {}, h("span", "label", label), h("span", "entry", input, h("span", "unit", "m")));
    };
    /** @type {(item: Item, origin: number[], factors: number[]) => Json} */
    const scaled = (item, origin, factors) =>
      reshaped(item, (figure) =>
        transform(figure, (point) =>
          plus(
            origin,
            minus(point, origin).map((own, axis) => own * factors[axis]),
          ),
        ),
      );
    const [
      {
        form,
        runs: [run],
      },
    ] = figures;
    const sizes = [];
    if (figures.length === 1 && run.length === 2 && form !== "dots") {
      sizes.push(
        field(form === "circle" ? "Radius" : "Length", distance(run[0], run[1]), (item, ratio) =>
          scaled(item, run[0], [ratio, ratio]),
        ),
      );
    } else if (figures.some(isClosed)) {
      sizes.push(field("Width", right - left, (item, ratio) => scaled(item, [left, bottom], [ratio, 1])));
      sizes.push(field("Depth", top - bottom, (item, ratio) => scaled(item, [left, bottom], [1, ratio])));
    }
    const x = field("Left", left, (item, _, by) => shifted(item, [by, 0]), false);
    return h(
      "div",
      "dimensions",
      x,
      field("Bottom", bottom, (item, _, by) => shifted(item, [0, by]), false),
      ...sizes,
    );
  }

  overview() {
    const [{ forms, selection }, scenario] = [this, this.draft.value];
    const { schema } = forms;
    const path = ["floors", String(selection.floor)];
    const floor =
      valueAt(scenario, path) && schema.formOf(schema.forms(schema.at(scenario, path)), valueAt(scenario, path));
    const removeFloor = () => {
      const others = selection.visible.filter((item) => item.path[0] !== "floors");
      if (others.length > 0)
        throw new Error(`${counted(others.length, "item")} would be left without a floor. Delete what is on it first.`);
      this.draft.change((own) => put(own, path, undefined));
    };
    const row = (/** @type {Item} */ { key, kind, value }) =>
      button(
        value.id
          ? `${value.id} (${KINDS[kind][0]})`
          : `${value.wall ? "wall" : KINDS[kind][0]} ${Number(key.split(".").at(-1)) + 1 || ""}`,
        () => selection.set([key]),
        { className: "listed" },
      );
    return [
      h("div", "title", h("h2", {}, "Scenario")),
      ...forms
        .fields(schema.root, [], "", DRAWN)
        .filter((field) => field.dataset.path !== "measurements" && field.dataset.path !== "imported"),
      forms.section("Measurements and import notes", "notes", () =>
        forms.fields(
          {
            properties: {
              measurements: schema.root.properties.measurements,
              imported: schema.root.properties.imported,
            },
          },
          [],
        ),
      ),
      h(
        "div",
        "title",
        h("h2", {}, `Floor ${floorIds(scenario)[selection.floor] ?? ""}`),
        listOf(scenario.floors).length > 1 && button("Delete floor", removeFloor),
      ),
      ...(floor?.properties ? forms.fields(floor, path, "", DRAWN) : []),
      forms.section(`On this floor (${selection.visible.length})`, "items", () =>
        selection.visible.toReversed().slice(0, MOST_LISTED).map(row),
      ),
    ];
  }
}
