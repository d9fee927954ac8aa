import type { Waypoint } from "../../../base/model.js";
import { LIMITS, overLimit } from "../limits.js";
import { quoted, type Request } from "../request.js";
import { addRow, gridOf, type Row, type Source } from "../source.js";
import { plainNumber } from "../table/numbers.js";
import { eachLine } from "../text.js";

/** The outputs of mobility generators: ns-2's `setdest` scripts and BonnMotion's own `.movements`. */

interface Mover {
  id: string;
  line: number;
  path: Waypoint[];
}

/** A node that has arrived stays in the scene until the last one has. Read as nodes, each is where it starts. */
function sourceOf(format: string, movers: Mover[], request: Request): Source {
  const end = movers.reduce((latest, { path }) => Math.max(latest, path.at(-1)![0]), 0);
  const rows: Row[] = [];
  for (const { id, line, path } of movers) {
    const [last, ...place] = path.at(-1)!;
    if (last < end) path.push([end, ...place]);
    for (const [t, x, y, z] of request.kind === "targets" ? path : [path[0]]) {
      addRow(request.file, rows, [x, y, z || "", t, id], line);
    }
  }
  return { format, grid: gridOf(rows, ["x", "y", "z", "t", "id"], true), units: "metres" };
}

function numbersIn(text: string, line: number, request: Request): number[] {
  const words = text.trim().split(/\s+/, LIMITS.values + 1);
  if (words.length > LIMITS.values) throw overLimit(request.place(line), "values");
  return words.map((word) => {
    const value = plainNumber(word);
    if (Number.isNaN(value)) throw request.error(`${quoted(word)} is not a number`, line);
    return value;
  });
}

const NS2 = /^(?:\$ns_? +at +(\S+) +["{] *)?\\?\$node_?\((\d+)\) +(setdest|set +[XYZ]_) +([^"};]*)/;
/** A target cannot be in two places at once, so a jump takes this long. */
const JUMP_SECONDS = 1e-3;

interface Order {
  /** Absent for a starting position. */
  t?: number;
  verb: string;
  values: number[];
  line: number;
}

export function isNs2(start: string): boolean {
  return /\$node_?\(\d+\) +(setdest|set +[XYZ]_)/.test(start);
}

/** Ends the path at time `t`: an order cuts short the leg in progress, or ends a wait. */
function stopAt(path: Waypoint[], t: number): Waypoint {
  const [t1, x1, y1, z] = path.at(-1)!;
  // Generators round their times, so an order may come an instant before or after the arrival.
  if (Math.abs(t - t1) < 1e-9 || (t < t1 && path.length === 1)) return path.at(-1)!;
  if (t > t1) {
    path.push([t, x1, y1, z]);
  } else {
    path.pop();
    const [t0, x0, y0] = path.at(-1)!;
    const share = (t - t0) / (t1 - t0);
    if (share > 0) path.push([t, x0 + share * (x1 - x0), y0 + share * (y1 - y0), z]);
  }
  return path.at(-1)!;
}

function follow(id: string, orders: Order[], request: Request): Mover {
  const { line } = orders[0];
  const start: Waypoint = [0, NaN, NaN, 0];
  const path = [start];
  const axisOf = (verb: string): number => 1 + "XYZ".indexOf(verb.at(-2)!);
  for (const { t, verb, values } of orders.sort((a, b) => (a.t ?? -1) - (b.t ?? -1))) {
    if (verb === "setdest") {
      const [now, x, y, z] = stopAt(path, t ?? 0);
      const seconds = Math.hypot(values[0] - x, values[1] - y) / values.at(-1)!;
      if (now + seconds > now && seconds < Infinity) path.push([now + seconds, values[0], values[1], z]);
    } else if (!t || Number.isNaN(start[axisOf(verb)])) {
      start[axisOf(verb)] = values[0];
    } else {
      if (path.at(-1)![0] !== t + JUMP_SECONDS) {
        const [, ...place] = stopAt(path, t);
        path.push([t + JUMP_SECONDS, ...place]);
      }
      path.at(-1)![axisOf(verb)] = values[0];
    }
  }
  if (path.some(([, x, y]) => Number.isNaN(x + y))) throw request.error(`node ${id} has no starting X_ and Y_`, line);
  return { id, line, path };
}

export function readNs2(text: string, request: Request): Source {
  const orders = new Map<string, Order[]>();
  let count = 0;
  eachLine(text, (whole, line) => {
    const content = whole.slice(0, 1000).trim().replace(/\s/g, " ");
    if (content === "" || content.startsWith("#") || content.includes("$god_")) return;
    const [, time, id, verb, rest] = NS2.exec(content) ?? [];
    if (id === undefined) return request.tally("with no ns-2 movement left out", line);
    if (++count > LIMITS.rows) throw overLimit(request.file, "rows");
    const values = numbersIn(rest, line, request);
    if (verb === "setdest" && values.length < 3) throw request.error("setdest needs x, y and a speed", line);
    if (!orders.has(id)) orders.set(id, []);
    orders.get(id)!.push({ t: time ? numbersIn(time, line, request)[0] : undefined, verb, values, line });
  });
  const movers = [...orders].map(([id, own]) => follow(id, own, request));
  return sourceOf("ns-2 movements", movers, request);
}

/** By its name, or else by a first line of three or more "t x y" that starts at time 0. */
export function isBonnMotion(start: string, { file, options }: Request): boolean {
  if (options.columns) return false;
  if (/\.movements(\.gz)?$/i.test(file) || start.startsWith("#3D")) return true;
  const words = start.split("\n", 1)[0].trim().split(/\s+/);
  const times = words.filter((_, i) => i % 3 === 0).map(plainNumber);
  const whole = words.length % 3 === 0 || !start.includes("\n");
  return (
    whole &&
    times.length >= 3 &&
    times[0] === 0 &&
    times.slice(1, -1).every((t, i) => t > times[i]) &&
    times[2] > times[1]
  );
}

/** A line for each node, numbered from 0: "t x y t x y ...", or "t x y z ..." after a line `#3D`. */
export function readBonnMotion(text: string, request: Request): Source {
  const stride = text.startsWith("#3D") ? 4 : 3;
  const movers: Mover[] = [];
  let count = 0;
  eachLine(text, (content, line) => {
    if (content.trim() === "" || content.startsWith("#")) return;
    const values = numbersIn(content, line, request);
    if (values.length % stride !== 0)
      throw request.error(`has ${values.length} numbers, not ${stride} a waypoint`, line);
    if ((count += values.length / stride) > LIMITS.rows) throw overLimit(request.file, "rows");
    const path: Waypoint[] = [];
    for (let i = 0; i < values.length; i += stride) path.push(values.slice(i, i + stride) as Waypoint);
    movers.push({ id: String(movers.length), line, path });
  });
  return sourceOf("BonnMotion movements", movers, request);
}
