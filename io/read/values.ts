import { counted } from "../../base/counted.js";
import type { Point, Sensor, Track, Waypoint } from "../../base/model.js";
import { listed, quoted, type Request } from "./request.js";
import { distinct, type Outline } from "./source.js";
import type { Records } from "./table/records.js";

/** From columns in metres and seconds to the values that the rest of the program takes. */

export interface Update {
  op: "add" | "move" | "remove";
  id: string;
  x?: number;
  y?: number;
  line: number;
}

/** A recorded signal strength. `x` and `y` are the target's true position, where the file has it. */
export interface Reading {
  t: number;
  node: string;
  target: string;
  rssi: number;
  x?: number;
  y?: number;
}

const present = (value: number | undefined): value is number => value !== undefined && !Number.isNaN(value);

export function sensorsOf({ id, x, y, z, range, weight, line }: Records, request: Request): Sensor[] {
  const numbered = line.map((_, i) => id[i] || String(i + 1));
  if (id.some(Boolean)) id.forEach((name, i) => name || request.tally("with no id given the row's number", line[i]));
  const ids = distinct(numbered, (i) => request.tally('with a repeated id kept, with "#2", "#3"... added', line[i]));
  return ids.map((name, i) => {
    const sensor: Sensor = { id: name, x: x[i], y: y[i] };
    if (present(z[i])) sensor.z = z[i];
    if (present(range[i])) sensor.range = range[i];
    if (present(weight[i])) sensor.weight = weight[i];
    return sensor;
  });
}

function warnOfLookalikes(ids: Iterable<string>, request: Request): void {
  const spellings = new Map<string, string>();
  for (const id of ids) {
    const folded = id.normalize("NFKC").toLowerCase().replace(/\.$/, "");
    const other = spellings.get(folded);
    if (other) return request.warn(`the ids ${quoted(other)} and ${quoted(id)} look alike, but are two targets`);
    spellings.set(folded, id);
  }
}

export function tracksOf({ t, id, x, y, z, line }: Records, request: Request): Track[] {
  const rowsById = new Map<string, number[]>();
  for (let row = 0; row < line.length; row++) {
    const name = id[row] ?? "1";
    if (!rowsById.get(name)?.push(row)) rowsById.set(name, [row]);
  }
  const tracks = Array.from(rowsById, ([name, rows]): Track => {
    const path: Waypoint[] = [];
    for (const i of rows.sort((a, b) => t[a] - t[b])) {
      if (t[i] === path.at(-1)?.[0]) request.tally("with a repeated time for one target left out", line[i]);
      else path.push(present(z[i]) ? [t[i], x[i], y[i], z[i]] : [t[i], x[i], y[i]]);
    }
    return { id: name, path };
  });
  if (tracks.length > 2 && tracks.every(({ path }) => path.length === 1)) {
    request.warn(`no id has a second row, so nothing moves; check the id column with ${request.option("columns")}`);
  }
  warnOfLookalikes(rowsById.keys(), request);
  return tracks;
}

export function updatesOf({ op, id, x, y, line }: Records, request: Request): Update[] {
  return line.map((at, i) => {
    const verb = op[i].toLowerCase();
    if (verb !== "add" && verb !== "move" && verb !== "remove") {
      throw request.error(`op is ${quoted(op[i])}, not add, move or remove`, at);
    }
    if (id[i] === "") throw request.error(`${verb} needs an id`, at);
    if (verb === "remove") return { op: verb, id: id[i], line: at };
    if (!present(x[i] + y[i])) throw request.error(`${verb} needs x and y`, at);
    return { op: verb, id: id[i], x: x[i], y: y[i], line: at };
  });
}

export function readingsOf({ t, node, target, rssi, x, y }: Records, request: Request): Reading[] {
  warnOfLookalikes(new Set(target), request);
  return t
    .map((time, i) => {
      const reading: Reading = { t: time, node: node[i], target: target[i], rssi: rssi[i] };
      return present(x[i] + y[i]) ? Object.assign(reading, { x: x[i], y: y[i] }) : reading;
    })
    .sort((a, b) => a.t - b.t);
}

/** The part that was asked for, or all of them if `several` will do. */
export function chosenOutlines(outlines: Outline[], several: boolean, request: Request): Outline[] {
  const { part } = request.options;
  if (part === undefined ? several || outlines.length === 1 : outlines[part - 1]) {
    return part === undefined ? outlines : [outlines[part - 1]];
  }
  const sizes = listed(outlines.map(([outer], i) => `${i + 1} has ${outer.length} vertices`));
  const asked = part === undefined ? "one is needed" : `none is number ${part}`;
  const fix = request.option("part", "N");
  throw request.error(`has ${counted(outlines.length, "polygon")} (${sizes}) and ${asked}; choose with ${fix}`);
}

/** A ring without repeats: not of one vertex, nor of the first at the end. */
export function ringOf(points: Point[], request: Request): Point[] {
  const same = (a: Point, b?: Point): boolean => a[0] === b?.[0] && a[1] === b[1];
  const ring = points.filter((point, i) => !same(point, points[i - 1]));
  if (ring.length > 1 && same(ring[0], ring.at(-1))) ring.pop();
  if (ring.length < 3) throw request.error(`a polygon needs 3 different vertices, and this has ${ring.length}`);
  return ring;
}
