// Requests to the server. All addresses are relative, as the page's own holds the token.

/** @import { Exchanges, Failed, Problem, Uploaded } from "studio/messages" */
/** @typedef {any} Json A part of a scenario, which the user may have given any form, or of its schema. */

export class Failure extends Error {
  /** @param {Problem[]} problems */
  constructor(problems) {
    const { cause, remedy } = problems.find((problem) => !problem.is_warning) ?? problems[0];
    super(`${cause.charAt(0).toUpperCase()}${cause.slice(1)}${remedy ? `: ${remedy}` : ""}.`);
    this.problems = problems;
  }
}

/**
 * @param {string} route
 * @param {BodyInit} body
 * @returns {Promise<unknown>}
 */
async function post(route, body) {
  const response = await fetch(route, { method: "POST", body }).catch(() => {
    throw new Error("passus does not answer. Start `passus studio` again; unsaved edits are kept in this browser.");
  });
  if (!response.ok) throw new Error(await response.text());
  if (response.headers.get("content-type") !== "application/json") return response.arrayBuffer();
  /** @type {Partial<Failed>} */
  const answer = await response.json();
  if (answer.failed) throw new Failure(answer.failed);
  return answer;
}

/**
 * @template {keyof Exchanges} Name
 * @param {Name} name
 * @param {Exchanges[Name]["request"]} request
 */
export const ask = (name, request) =>
  /** @type {Promise<Exchanges[Name]["reply"]>} */ (post("ask", JSON.stringify({ ask: name, ...request })));

/** @param {string} path */
export const encoded = (path) => path.split("/").map(encodeURIComponent).join("/");

/**
 * Copies files into a new folder of the project.
 * @param {File[]} files
 */
export async function upload(files) {
  const large = files.find((file) => file.size > 256 << 20);
  if (large) throw new Error(`${large.name} is larger than 256 MB. Copy it into the project's folder instead.`);
  const { path: folder } = await ask("place", { stem: `files/${stemOf(files[0].name)}` });
  const stored = [];
  for (const file of files) {
    const path = `${folder}/${file.name}`;
    const { kind } = /** @type {Uploaded} */ (await post(`upload/${encoded(path)}`, file));
    stored.push({ path, size: file.size, kind });
  }
  return stored;
}

/** @param {string} path */
export const stemOf = (path) => path.replace(/^.*\//, "").replace(/(.)\.[^.]*$/, "$1");

/**
 * The address of a view.
 * @param {string} view
 * @param {Record<string, string | number | object>} details
 */
export function address(view, details) {
  const texts = Object.entries(details).map(([key, value]) => [
    key,
    typeof value === "object" ? JSON.stringify(value) : String(value),
  ]);
  return `#${view}?${new URLSearchParams(texts)}`;
}
