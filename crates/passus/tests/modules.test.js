// `passus serve` with modules in this process, and with the example in one of its own.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { request } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { test } from "node:test";
import { fileURLToPath } from "node:url";

const example = (name) => fileURLToPath(new URL(`../../../examples/module/${name}`, import.meta.url));
const corridor = JSON.parse(readFileSync(example("corridor.json")));
const walkway = (count) => ({
  floors: [{ walkable: { rect: [0, 0, 20, 6] } }],
  populations: { default: { speed: 1 } },
  sources: [{ area: { rect: [4, 0, 8, 6] }, count, route: ["east"] }],
  targets: [
    { id: "west", area: { rect: [0, 0, 0.5, 6] } },
    { id: "east", area: { rect: [19.5, 0, 20, 6] } },
  ],
});

async function serve(context, scenario, ...flags) {
  const folder = mkdtempSync(join(tmpdir(), "passus-"));
  const [file, out] = ["scenario.json", "run"].map((name) => join(folder, name));
  writeFileSync(file, JSON.stringify(scenario));
  const child = spawn(process.env.PASSUS, ["serve", file, "--out", out, "--json", ...flags]);
  context.after(() => {
    child.kill("SIGKILL");
    rmSync(folder, { recursive: true });
  });
  let said = "";
  child.stderr.on("data", (text) => {
    said += text;
  });
  const closed = once(child, "close");
  const { url } = JSON.parse((await once(createInterface(child.stdout), "line"))[0]);
  const end = async () => {
    const [code] = await closed;
    return { code, said, summary: JSON.parse(readFileSync(join(out, "summary.json"))) };
  };
  return { url, file, out, child, end };
}

/** `answer` may send commands, and gives the keys of the acknowledgement, or null for none. It resolves to all that came. */
async function connect(url, registration, answer = () => {}) {
  const [socket, heard] = [new WebSocket(url), []];
  const send = (message) => socket.send(typeof message === "string" ? message : JSON.stringify(message));
  socket.onopen = () => send({ type: "register", protocol: 1, ...registration });
  socket.onmessage = ({ data }) => {
    const message = JSON.parse(data);
    heard.push(message);
    const keys = answer(message, send, socket);
    const needsOne = ["set_parameters", "init", "next_step", "move_agents", "shutdown"].includes(message.type);
    if (needsOne && keys !== null) send({ type: "ack", ...keys });
  };
  await once(socket, "close");
  return heard;
}

test("the example moves people in its region, the default model moves the rest, and the run repeats", async (context) => {
  assert.ok(readFileSync(example("stroll.js"), "utf8").split("\n").length < 60);
  const files = [];
  for (const threads of ["1", "2"]) {
    const { url, out, end } = await serve(context, corridor, "--threads", threads);
    spawn(process.execPath, ["--experimental-websocket", example("stroll.js"), url]);
    const { code, summary } = await end();
    assert.deepEqual([code, summary.arrived], [0, 30]);
    const { before, within, after } = summary.areas;
    assert.ok(before.speed > 1.1 && after.speed > 1.1 && Math.abs(within.speed / after.speed - 0.5) < 0.06);
    files.push(readFileSync(join(out, "trajectories.parquet")));
  }
  assert.ok(files[0].equals(files[1]));
});

test("an observer sees everybody come and go, and changes no byte", async (context) => {
  const { url, file, out, end } = await serve(context, walkway(8), "--step", "2");
  const heard = await connect(url, { name: "eye", observes: true });
  const { summary } = await end();
  assert.deepEqual([...new Set(heard.map(({ type }) => type))], ["set_parameters", "init", "next_step", "shutdown"]);
  assert.equal(heard.at(-1).summary.egress_time, summary.egress_time);
  const steps = heard.filter(({ type }) => type === "next_step");
  for (const key of ["appeared", "left"]) assert.equal(steps.flatMap((step) => step[key]).length, 8);
  for (const { step, time } of steps.slice(0, -1)) assert.ok(time >= 2 * step - 1e-6 && time < 2 * step + 0.4);
  assert.ok(steps[3].agents.every(({ velocity, next }) => Math.abs(velocity[0] - 1) < 0.25 && next === "east"));
  execFileSync(process.env.PASSUS, ["run", file, "--out", `${out}-alone`, "--no-report"]);
  const [served, alone] = [out, `${out}-alone`].map((own) => readFileSync(join(own, "trajectories.parquet")));
  assert.ok(served.equals(alone));
});

test("a generator and a router work together", async (context) => {
  const { url, end } = await serve(context, walkway(0), "--modules", "2", "--step", "1");
  const generator = connect(url, { name: "generator", generates: true }, ({ type, step }, send) => {
    if (type !== "next_step") return;
    if ([3, 60].includes(step)) send({ type: "add_agents", agents: [{ position: [10, 1] }, { position: [10, 5] }] });
    if (step === 5) send({ type: "update_infrastructure", obstacle: { area: { rect: [15, 0, 16, 3] } } });
    if (step === 62) send({ type: "remove_agents", ids: [4] });
    return { done: step >= 62 };
  });
  const router = connect(url, { name: "router" }, ({ type, appeared, agents }, send) => {
    if (appeared?.includes(1)) send({ type: "goto_position", agents: [{ id: 1, position: [12, 3], stay: true }] });
    if (type === "goto_position_result") send({ type: "perform_task", ids: [agents[0].id], route: ["west"] });
    if (appeared?.includes(3)) send({ type: "update_agents", agents: [{ id: 3, position: [18, 5], speed: 0.5 }] });
  });
  const [made, routed, { code, summary }] = await Promise.all([generator, router, end()]);
  const all = (heard, kind) => heard.filter(({ type }) => type === kind);
  assert.deepEqual(
    all(made, "done").flatMap(({ ids }) => ids ?? []),
    [1, 2, 3, 4],
  );
  assert.deepEqual(all(routed, "goto_position_result")[0].agents, [{ id: 1, reached: true }]);
  assert.deepEqual(all(routed, "perform_task_result")[0].agents, [{ id: 1, fulfilled: true }]);
  assert.equal(all(routed, "update_infrastructure").length, 1);
  assert.deepEqual([code, summary.targets.west.arrived, summary.targets.east.arrived, summary.removed], [0, 1, 2, 1]);
  // The last is put 1.3 m from the target a second after 60 s.
  assert.ok(Math.abs(summary.egress_time - (61 + 1.3 / 0.5)) < 1.2);
});

const faults = {
  'did not acknowledge "move_agents" within 2s': () => null,
  "closed its connection": (_, socket) => socket.close() ?? null,
  "no JSON object": (send) => send("{oops") ?? null,
  'lacks "velocities"': () => ({}),
  "gave 0 velocities for": () => ({ velocities: [] }),
  'a faulty "ack"': () => ({ velocities: [[null, "x"]] }),
};
for (const [words, fail] of Object.entries(faults)) {
  test(`a module that fails ends the run with readable results: ${words}`, async (context) => {
    const { url, out, end } = await serve(context, corridor, "--timeout", "2", "--modules", "2");
    const other = connect(url, { name: "other" });
    connect(url, { name: "stroll" }, ({ type, time, agents }, send, socket) => {
      if (type === "move_agents") return time < 12 ? { velocities: agents.map(({ way }) => way) } : fail(send, socket);
    });
    const { code, said, summary } = await end();
    assert.deepEqual([code, summary.status, Math.round(summary.end_time)], [1, "interrupted", 12]);
    for (const text of [said, summary.warnings[0], (await other).at(-1).error]) {
      assert.ok(text.includes('"stroll"') && text.includes(words), text);
    }
    const measured = JSON.parse(execFileSync(process.env.PASSUS, ["measure", out, "--json"], { stdio: "pipe" }));
    assert.ok(measured.areas.before.speed > 1);
  });
}

test("a command that cannot be carried out names the module and the remedy", async (context) => {
  const { url, end } = await serve(context, walkway(2));
  connect(url, { name: "router" }, ({ step }, send) => {
    if (step === 4) send({ type: "perform_task", ids: [1], route: ["wets"] });
  });
  const { code, said } = await end();
  assert.equal(code, 1);
  assert.match(said, /"router" sent a "perform_task" .* did you mean "west"/);
});

test("strangers and faulty registrations are refused, and passus goes on waiting", async (context) => {
  const { url, end } = await serve(context, walkway(1));
  const status = (address, headers) => {
    const upgrade = { connection: "upgrade", upgrade: "websocket", "sec-websocket-version": 13 };
    const key = { "sec-websocket-key": Buffer.alloc(16).toString("base64") };
    const asked = request(address.replace("ws:", "http:"), { headers: { ...upgrade, ...key, ...headers } }).end();
    asked.on("upgrade", (_, socket) => socket.destroy());
    return Promise.race(["response", "upgrade"].map(async (event) => (await once(asked, event))[0].statusCode));
  };
  assert.equal(await status(url, {}), 101);
  assert.equal(await status(url.replace(/\w+\/$/, `${"0".repeat(32)}/`), {}), 403);
  assert.equal(await status(url, { origin: "https://example.org" }), 403);
  assert.equal(await status(url, { host: `example.org:${new URL(url).port}` }), 403);
  assert.match((await connect(url, { name: "new", protocol: 2 }))[0].error, /other than 1/);
  assert.match((await connect(url, { name: "mover", reach: 1 }))[0].error, /no model of the type "external"/);
  await connect(url, { name: "last" }, ({ step }, send) => void (step === 3 && send({ type: "shutdown" })));
  const { code, summary } = await end();
  assert.deepEqual([code, summary.status, summary.remaining], [0, "interrupted", 1]);
});

test("a module may be restarted before the run, and nobody waits for one that is done", async (context) => {
  const { url, end } = await serve(context, walkway(3), "--modules", "2");
  const first = new WebSocket(url);
  await once(first, "open");
  first.send(JSON.stringify({ type: "register", protocol: 1, name: "warden" }));
  await new Promise((resolve) => setTimeout(resolve, 300));
  first.close();
  connect(url, { name: "warden" }, ({ step }, send) => {
    if (step === 1) send({ type: "update_infrastructure", shut: "east" });
    return { done: step === 100 };
  });
  connect(url, { name: "eye" });
  const { code, summary } = await end();
  assert.deepEqual([code, summary.stuck.filter(({ trapped }) => trapped).length, summary.end_time < 60], [3, 3, true]);
});
