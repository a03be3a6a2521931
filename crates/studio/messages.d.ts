// Generated from `src/messages` by `PASSUS_UPDATE=1 cargo test -p passus-studio`.

import type { Floor as FlatFloor } from "passus/viewer.js";
import type { Overlay } from "studio/stage/overlay.js";

export type Exchanges = {
  project: { request: ProjectRequest, reply: Listing },
  read: { request: ReadRequest, reply: StoredText },
  save: { request: SaveRequest, reply: SaveOutcome },
  create: { request: CreateRequest, reply: Named },
  place: { request: PlaceRequest, reply: Named },
  schema: { request: SchemaRequest, reply: Record<string, unknown> },
  check: { request: CheckRequest, reply: Check },
  probe: { request: ProbeRequest, reply: Probe },
  import: { request: ImportRequest, reply: ImportOutcome },
  start: { request: StartRequest, reply: JobSummary },
  job: { request: JobRequest, reply: JobReport },
  live: { request: LiveRequest, reply: ArrayBuffer },
  replay: { request: Recording, reply: ReplayScene },
  map: { request: MapRequest, reply: MapOverlay },
  chunk: { request: ChunkRequest, reply: ArrayBuffer },
};

/**
 * What a check has found.
 */
export type Check = { problems: Array<Problem>,
/**
 * A deep check of a sound scenario counts them.
 */
people?: number,
/**
 * A deep check of a sound scenario gives the walkable area, in m².
 */
area?: number,
/**
 * A quick check draws them. They are null if the scenario cannot be laid out.
 */
floors?: Array<Floor> | null,
/**
 * It comes with the floors, and has its preset's values filled in.
 */
model?: Record<string, unknown> | null, };

/**
 * Checks the scenario that a file would hold with this text.
 */
export type CheckRequest = { path: string, text: string,
/**
 * A deep check is that of `passus check`. The other leaves out the fields, and so is quick enough for every edit.
 */
deep: boolean, };

/**
 * Asks for a chunk of a replay.
 */
export type ChunkRequest = { recording: Recording, number: number, };

/**
 * What a watcher can tell a job.
 */
export type Command = "pause" | "resume" | "step" | { "speed": number | null } | "stop";

/**
 * Writes a scenario under a free name that begins with the stem.
 */
export type CreateRequest = { stem: string, text: string, };

/**
 * A file, or a folder of results.
 */
export type Entry = { path: string,
/**
 * It is in seconds since 1970.
 */
changed: number | null, } & ({ kind: FileKind, } | Results);

/**
 * This comes in place of any reply when the user's input is at fault.
 */
export type Failed = { failed: Array<Problem>, };

/**
 * What the studio can use a file as.
 */
export type FileKind = "scenario" | "plan" | "picture" | "recording";

/**
 * A floor with what it needs to be shown in three dimensions.
 */
export type Floor = { origin: [number, number], elevation: number, slopes: Array<Slope>,
/**
 * These segments are the entrances of facilities.
 */
openings: Array<number>,
/**
 * On a floor with slopes, these triangles are what the slopes leave.
 */
levelGround?: Array<number>,
/**
 * These segments are the edges of the level ground.
 */
levelWalls?: Array<number>, } & FlatFloor;

/**
 * A request with a stem is answered with the scenario's name, and any other with a trial.
 */
export type ImportOutcome = Trial | Named;

/**
 * Tries out an import, or writes its scenario.
 */
export type ImportRequest = {
/**
 * Several files are several floors.
 */
files: Array<string>, unit?: string,
/**
 * This many start in each source that states no count.
 */
people?: number,
/**
 * Each is a layer's name and the role that it is given.
 */
layers: Array<[string, string]>,
/**
 * The scenario's name begins with this. Without it, nothing is written.
 */
stem?: string, };

/**
 * How far a job is, with what its watchers draw.
 */
export type JobReport = {
/**
 * Each row has the time, those who are there, those who have arrived, and each line's crossings.
 */
counts: Array<Array<number>> | null,
/**
 * It comes only with the first counts.
 */
scene: LiveScene | null, id: number, kind: Work["kind"], scenario: string,
/**
 * Its results go into this folder.
 */
out: string,
/**
 * This much is done, from 0 to 1, if that is known.
 */
share: number | null, message: string, status: string | null, problems: Array<Problem> | null, isStopping: boolean, isPaused: boolean,
/**
 * Without one, it is as fast as it goes.
 */
speed: number | null,
/**
 * Watchers are shown this time, in seconds.
 */
time: number,
/**
 * There are chunks up to this time, in seconds.
 */
ready: number, };

/**
 * Asks how far a job is, after it has carried out the command.
 */
export type JobRequest = { id: number,
/**
 * The page has this many rows of counts already.
 */
since: number, command?: Command, };

/**
 * How far a job is. Once it is over, it has either a status or problems.
 */
export type JobSummary = { id: number, kind: Work["kind"], scenario: string,
/**
 * Its results go into this folder.
 */
out: string,
/**
 * This much is done, from 0 to 1, if that is known.
 */
share: number | null, message: string, status: string | null, problems: Array<Problem> | null, isStopping: boolean, isPaused: boolean,
/**
 * Without one, it is as fast as it goes.
 */
speed: number | null,
/**
 * Watchers are shown this time, in seconds.
 */
time: number,
/**
 * There are chunks up to this time, in seconds.
 */
ready: number, };

/**
 * What the folder holds, and what can be begun in it.
 */
export type Listing = { version: string, folder: string, entries: Array<Entry>,
/**
 * The folder holds more than is listed.
 */
isCut: boolean, jobs: Array<JobSummary>, templates: Array<Template>,
/**
 * These maps can be laid under a replay.
 */
maps: Array<string>, };

/**
 * Asks for a chunk of a live run.
 */
export type LiveRequest = { id: number, number: number, };

/**
 * The scene of a run that is under way.
 */
export type LiveScene = {
/**
 * The crossings of these lines are counted.
 */
lines: Array<string>, floors: Array<Floor>,
/**
 * The first chunk begins at this time, in seconds.
 */
start: number,
/**
 * Each chunk lasts this many seconds.
 */
chunkLength: number,
/**
 * Chunks count these from 1.
 */
targets: Array<string>,
/**
 * Chunks count these from 0.
 */
roles: Array<string>, people: number, };

/**
 * A map, with the words that explain it.
 */
export type MapOverlay = { caption: string, } & Overlay;

/**
 * Asks for a map of one floor of a replay.
 */
export type MapRequest = { recording: Recording, name: string, floor: number, };

/**
 * The name that the server has chosen.
 */
export type Named = { path: string, };

/**
 * What became of each part of the files.
 */
export type Notes = { format: string, carried: Array<string>, repaired: Array<string>, approximated: Array<string>, guessed: Array<string>, ignored: Array<string>, missing: Array<string>, };

/**
 * Asks for a free folder for files that are dropped in.
 */
export type PlaceRequest = { stem: string, };

/**
 * The path that one person walks, and the field that they set out on.
 */
export type Probe = {
/**
 * Each point is a floor's number, x and y.
 */
path: Array<[number, number, number]>,
/**
 * They arrive after this many seconds, if at all.
 */
time: number | null, field: Overlay | null, };

/**
 * Lets the first person of a scenario with this text walk.
 */
export type ProbeRequest = { path: string, text: string, };

/**
 * One thing that is wrong with the input, or doubtful about it.
 */
export type Problem = { is_warning: boolean, cause: string, remedy: string, file: string | null,
/**
 * Lines and columns are counted from 1.
 */
line: number | null, column: number | null,
/**
 * It names the value concerned, as in `sources.0.count`.
 */
path: string | null, };

/**
 * Asks what the folder holds.
 */
export type ProjectRequest = Record<symbol, never>;

/**
 * Asks for a file's text.
 */
export type ReadRequest = { path: string, };

/**
 * What to replay, and what its file does not say.
 */
export type Recording = { path: string, fps?: number, unit?: string, geometry?: string, };

/**
 * The scene of a finished run or a recording.
 */
export type ReplayScene = { name: string, end: number,
/**
 * Only a run in which everybody arrived has one.
 */
egressTime: number | null, warnings: Array<string>, floors: Array<Floor>,
/**
 * The first chunk begins at this time, in seconds.
 */
start: number,
/**
 * Each chunk lasts this many seconds.
 */
chunkLength: number,
/**
 * Chunks count these from 1.
 */
targets: Array<string>,
/**
 * Chunks count these from 0.
 */
roles: Array<string>, people: number, };

/**
 * The main figures of a folder of results.
 */
export type Results = { kind: "results",
/**
 * It says what they are the results of, as in "a run".
 */
noun: string, status: string | null, egressTime: number | null, people: number | null, hasReport: boolean, hasReplay: boolean, };

/**
 * Whether a text was saved, and the version that the file has now.
 */
export type SaveOutcome = { version: string, isSaved: boolean, };

/**
 * Replaces a file's text, unless somebody else has changed it.
 */
export type SaveRequest = { path: string, text: string,
/**
 * The edits began from this version.
 */
base: string, };

/**
 * What is needed to show the chunks of a live run or a replay.
 */
export type Scene = { floors: Array<Floor>,
/**
 * The first chunk begins at this time, in seconds.
 */
start: number,
/**
 * Each chunk lasts this many seconds.
 */
chunkLength: number,
/**
 * Chunks count these from 1.
 */
targets: Array<string>,
/**
 * Chunks count these from 0.
 */
roles: Array<string>, people: number, };

/**
 * Asks for the JSON Schema of scenarios.
 */
export type SchemaRequest = Record<symbol, never>;

/**
 * A flight or a landing, which rises along its middle line. It is relative to its floor's origin.
 */
export type Slope = { from: [number, number], to: [number, number], width: number, heights: [number, number],
/**
 * For each even part of its length, it tells whether people there are recorded on this floor.
 */
holds: Array<boolean>, };

/**
 * Starts a job on a saved scenario.
 */
export type StartRequest = { path: string, work: Work, };

/**
 * A file's text as it is on the disk.
 */
export type StoredText = { text: string, version: string, };

/**
 * A scenario to start from.
 */
export type Template = { name: string, description: string, text: string, };

/**
 * What an import would give. It has either notes or problems.
 */
export type Trial = { layers: Array<{ name: string, role: string, holds: Record<string, number> }>, notes?: Notes, problems: Array<Problem>, };

/**
 * The reply to an upload, which has a route of its own.
 */
export type Uploaded = { kind: FileKind | null, };

/**
 * What a job does. A run without a speed is as fast as it goes.
 */
export type Work = { "kind": "run", speed: number | null, } | { "kind": "ensemble", runs: number, } | { "kind": "assignment", nash: boolean, system: boolean, };
