// A scenario's text while it is edited: its history, its copy in the browser, and its way back to the disk.

import { address, ask, stemOf } from "studio/api.js";
import { dialog, h, toast } from "studio/dom.js";
import { isObject, parse, rewrite } from "studio/editing/jsonc.js";

/** @import { Json } from "studio/api.js" */
/** @import { Kept } from "studio/editing/kept.js" */
/** @import { Node } from "studio/editing/jsonc.js" */
/** @import { StoredText } from "studio/messages" */

/** Keys that are typed within this many milliseconds are undone together. */
const BURST = 800;
/** Of all earlier texts together. */
const MOST_CHARACTERS = 2e8;

export class Draft {
  text = "";
  /** Nothing while the text is not valid. @type {Node | undefined} */
  tree;
  /** Of the latest valid text. @type {Json} */
  value = {};
  /** @type {string[]} */
  past = [];
  /** @type {string[]} */
  future = [];
  typed = 0;
  /** Whether a reload would find the unsaved edits. */
  isKept = true;
  /** Called with what made the change: "form", "text" or anything else. @type {(cause: string) => void} */
  changed = () => {};

  /**
   * @param {Kept} store
   * @param {string} path
   * @param {StoredText} stored What is on the disk.
   */
  constructor(store, path, stored) {
    this.path = path;
    this.store = store;
    this.saved = stored.text;
    /** The version on the disk that the edits began from. */
    this.base = stored.version;
    const kept = store.read();
    if (kept && kept.text !== stored.text) {
      [this.past, this.base] = [[stored.text], kept.base];
      toast("Your unsaved edits are back.");
    }
    this.take(kept?.text ?? stored.text, "");
  }

  get isDirty() {
    return this.text !== this.saved;
  }

  /**
   * @param {string} text
   * @param {string} cause
   */
  take(text, cause) {
    const tree = parse(text);
    [this.text, this.tree] = [text, isObject(tree?.value) ? tree : undefined];
    this.value = this.tree?.value ?? this.value;
    this.keep();
    this.changed(cause);
  }

  keep() {
    try {
      this.store.write(this.isDirty ? { text: this.text, base: this.base } : undefined);
      this.isKept = true;
    } catch {
      if (this.isKept) toast("The browser has no room for these edits, so save them before you leave.");
      this.isKept = false;
    }
  }

  /**
   * @param {string} text
   * @param {string} cause
   */
  replace(text, cause) {
    if (text === this.text) return;
    const isBurst = cause === "text" && performance.now() < this.typed + BURST;
    if (!isBurst) this.past.push(this.text);
    this.past.splice(0, this.past.length - Math.ceil(MOST_CHARACTERS / (text.length + 1)));
    [this.future, this.typed] = [[], cause === "text" ? performance.now() : -BURST];
    this.take(text, cause);
  }

  /**
   * @template T
   * @param {(scenario: Json) => T} edit It is given a copy.
   */
  change(edit, cause = "") {
    if (!this.tree) throw new Error("The JSON is not valid. Mend it or undo, and then go on.");
    const value = structuredClone(this.value);
    const result = edit(value);
    this.replace(rewrite(this.text, this.tree, JSON.parse(JSON.stringify(value))), cause);
    return result;
  }

  /** @param {boolean} isBack */
  travel(isBack) {
    const [from, to] = isBack ? [this.past, this.future] : [this.future, this.past];
    const text = from.pop();
    if (text === undefined) return;
    to.push(this.text);
    this.typed = -BURST;
    this.take(text, "history");
  }

  /** Takes up a change on the disk, unless there are edits here. */
  async refresh() {
    const { text, version } = await ask("read", { path: this.path });
    if (version !== this.base && !this.isDirty) this.adopt(text, version);
  }

  /**
   * @param {string} text
   * @param {string} version
   */
  adopt(text, version) {
    [this.saved, this.base] = [text, version];
    this.replace(text, "history");
    this.keep();
  }

  /**
   * @param {string} base
   * @returns {Promise<boolean>} Whether the file now holds the text.
   */
  async save(base = this.base) {
    const { path, text } = this;
    const { isSaved, version } = await ask("save", { path, text, base });
    if (isSaved) {
      [this.saved, this.base] = [text, version];
      this.keep();
      this.changed("save");
      return true;
    }
    const about = h(
      "p",
      {},
      `${path} was ${version ? "changed" : "deleted"} since you opened it, and nothing has been written. If you load it, Undo brings your edits back.`,
    );
    const answer = await dialog("The file has changed", [about], ["Save mine as a copy", "Overwrite it", "Load it"]);
    if (answer === "Overwrite it") return this.save(version);
    if (answer === "Load it") {
      const theirs = await ask("read", { path });
      this.adopt(theirs.text, theirs.version);
    } else if (answer) {
      const copy = await ask("create", { stem: `${path.replace(/[^/]*$/, "")}${stemOf(path)}`, text });
      this.store.write();
      location.hash = address("edit", { path: copy.path });
    }
    return false;
  }
}
