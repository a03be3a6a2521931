// Checking the draft as it changes: at once without the fields, and in full when the user pauses.

import { ask } from "studio/api.js";
import { attempt, sleep } from "studio/dom.js";

/** @import { Draft } from "studio/editing/draft.js" */
/** @import { Check, Problem } from "studio/messages" */

/** In milliseconds. */
const PAUSE = 300;

export class Checker {
  /** @type {Problem[]} */
  problems = [];
  /** The full check's answer, if it is for the present text. @type {Check | undefined} */
  verdict;
  /** The texts that the quick and the full check have answered for. @type {(string | undefined)[]} */
  checked = [];
  isBusy = [false, false];
  /** Called with each answer. @type {(answer: Check) => void} */
  answered = () => {};

  /**
   * @param {Draft} draft
   * @param {AbortSignal} signal
   */
  constructor(draft, signal) {
    this.draft = draft;
    this.signal = signal;
  }

  check() {
    if (this.checked[1] !== this.draft.text) this.verdict = this.checked[1] = undefined;
    for (const deep of [false, true]) attempt(() => this.catchUp(deep));
  }

  /** One request of each kind is under way at a time. @param {boolean} deep */
  async catchUp(deep) {
    const [kind, { draft }] = [Number(deep), this];
    if (this.isBusy[kind]) return;
    this.isBusy[kind] = true;
    try {
      while (this.checked[kind] !== draft.text && !this.signal.aborted) {
        const { path, text } = draft;
        if (deep) await sleep(PAUSE);
        if (text !== draft.text) continue;
        const answer = await ask("check", { path, text, deep });
        if (deep && text !== draft.text) continue;
        this.checked[kind] = text;
        if (deep) this.verdict = answer;
        this.problems = (this.verdict ?? answer).problems.toSorted(
          (a, b) => Number(a.is_warning) - Number(b.is_warning),
        );
        this.answered(answer);
      }
    } finally {
      this.isBusy[kind] = false;
    }
  }
}
