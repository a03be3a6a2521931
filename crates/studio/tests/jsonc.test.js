// Rewriting a text gives the new value, and leaves the rest alone.

import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { test } from "node:test";
import { parse, rewrite } from "../web/editing/jsonc.js";

const TEMPLATES = new URL("../../run/templates/", import.meta.url);
const plain = (text) => JSON.parse(text.replace(/^\s*\/\/.*$/gm, ""));

test("any run of edits to a template reads back, with its comments at the top", () => {
  let state = 1;
  const below = (limit) => {
    state = (state * 48271) % 2147483647;
    return state % limit;
  };
  const holders = (value) => (typeof value === "object" ? [value, ...Object.values(value).flatMap(holders)] : []);
  for (const name of readdirSync(TEMPLATES)) {
    let text = readFileSync(new URL(name, TEMPLATES), "utf8");
    const [heading] = text.split("\n");
    for (let round = 0; round < 150; round++) {
      const value = plain(text);
      for (let edits = 1 + below(3); edits > 0; edits--) {
        const all = holders(value);
        const [holder, fresh] = [all[below(all.length)], [7, 'a "b" // c', [], { rect: [0, 1] }][below(4)]];
        const keys = Object.keys(holder);
        if (Array.isArray(holder)) holder.splice(below(keys.length + 1), below(2), ...[fresh].slice(below(2)));
        else if (below(3) === 0) delete holder[keys[below(keys.length + 1)]];
        else holder[keys[below(keys.length + 1)] ?? `key ${round}`] = fresh;
      }
      text = rewrite(text, parse(text), value);
      assert.deepEqual(plain(text), value);
    }
    assert.ok(text.startsWith(heading));
  }
});

test("an item goes without its neighbours' comments and spelling", () => {
  const text = "[\n  1.50, // first\n  {a: 'b'},\n  /* third */ 3e0,\n]";
  assert.equal(rewrite(text, parse(text), [1.5, 3]), "[\n  1.50, // first\n  /* third */ 3e0,\n]");
});
