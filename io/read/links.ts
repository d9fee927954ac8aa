// The meaning of a table of measured links, with K7's columns.
import type { LinkMeasurement, LinkTrace } from "../../base/model.js";
import { listed, quoted, type Request } from "./request.js";
import type { Cell, Grid, Source } from "./source.js";
import { momentOf } from "./table/dates.js";
import { isComment } from "./table/header.js";
import { bothWays, isMissing, plainNumber } from "./table/numbers.js";

const COLUMNS = ["datetime", "src", "dst", "channel", "mean_rssi", "pdr"] as const;
type Column = (typeof COLUMNS)[number];

/** Wide enough for any receiver, and narrow enough to catch a lost minus sign. */
const WEAKEST_DBM = -200;
const STRONGEST_DBM = 20;
/** As many as a scenario may have. */
const MOST_NODES = 1_000_000;

interface LinkRow extends LinkMeasurement {
  /** Absent: it stands for every channel. */
  channel?: number;
}

/** The links of every channel in a file. */
export interface MeasuredLinks extends LinkTrace {
  /** Those that rows name, in order. */
  channels: number[];
  measurements: LinkRow[];
}

interface Header {
  /** 0 if the format gives the names apart from the rows. */
  line: number;
  width: number;
  columns: Record<Column, number>;
}

function headerOf({ head, header }: Grid, request: Request): Header {
  const rows = header ? [{ cells: header, line: 0 }] : head;
  const namesIn = (cells: Cell[]): string[] =>
    cells.map((cell) => String(cell).trim().toLowerCase().replace(/[ -]/g, "_"));
  const found = rows.find(({ cells }) => COLUMNS.filter((name) => namesIn(cells).includes(name)).length > 1);
  const needed = `a K7 trace has the columns ${listed(COLUMNS)}`;
  if (!found) throw request.error(`has no header: ${needed}`, head[0]?.line);
  const names = namesIn(found.cells);
  const absent = COLUMNS.find((name) => !names.includes(name));
  if (absent) throw request.error(`has no column ${quoted(absent)}: ${needed}`, found.line || undefined);
  const columns = Object.fromEntries(COLUMNS.map((name) => [name, names.indexOf(name)])) as Header["columns"];
  return { line: found.line, width: names.length, columns };
}

/** NaN if the cell is no number. No strength or ratio reaches a thousand, so a comma can only be a decimal mark. */
function numberOf(cell: Cell): number {
  if (typeof cell === "number") return cell;
  const plain = plainNumber(cell);
  return Number.isNaN(plain) ? bothWays(cell.replace(",", ".")).point : plain;
}

/** Seconds since 1970. K7 asks for ISO 8601, so a date that could have its day or its month first is refused. */
function secondsOf(name: string, value: unknown, line: number, request: Request): number {
  const moment = momentOf(String(value));
  if (moment && moment.style !== "clock" && moment.dmy === moment.mdy) return moment.dmy;
  throw request.error(`${name} must be a date like 2018-01-31 12:00:00, not ${quoted(value)}`, line);
}

/** Its time counts from 1970. Undefined for a row that names no one link. */
function rowOf(cells: Cell[], line: number, { columns, width }: Header, request: Request): LinkRow | undefined {
  const cell = (name: Column): Cell => cells[columns[name]] ?? "";
  const number = (name: Column, expected: string, fits: (value: number) => boolean): number => {
    const value = numberOf(cell(name));
    if (fits(value)) return value;
    throw request.error(`${name} must be ${expected}, not ${cell(name) === "" ? "empty" : quoted(cell(name))}`, line);
  };
  const isCount = (value: number): boolean => Number.isInteger(value) && value >= 0 && value < MOST_NODES;
  if (cells.length > width && cells.slice(width).some((extra) => extra !== "")) {
    throw request.error(`has ${cells.length} cells, and the header has ${width}`, line);
  }
  const t = secondsOf("datetime", cell("datetime"), line, request);
  const ratio = number("pdr", "from 0 to 1", (value) => value >= 0 && value <= 1);
  if (isMissing(cell("src")) || isMissing(cell("dst"))) return undefined;
  const [from, to] = (["src", "dst"] as const).map((name) => number(name, "a node's number, from 0", isCount));
  if (from === to) throw request.error(`src and dst are both ${from}`, line);
  const channel = isMissing(cell("channel")) ? undefined : number("channel", "a whole number or empty", isCount);
  // The mean strength of no frames means nothing, and tools write anything there.
  if (ratio === 0) return { t, from, to, channel, ratio };
  const isStrength = (value: number): boolean => value >= WEAKEST_DBM && value <= STRONGEST_DBM;
  const dbm = number("mean_rssi", `from ${WEAKEST_DBM} to ${STRONGEST_DBM} dBm`, isStrength);
  return { t, from, to, channel, ratio, dbm };
}

/** What the line of JSON says, if there is one. Times count from 1970. */
function declared({ preamble }: Source, request: Request): { start?: number; stop?: number; nodeCount: number } {
  const { fields = {}, line = 0 } = preamble ?? {};
  const [start, stop] = ["start_date", "stop_date"].map((name) =>
    fields[name] === undefined ? undefined : secondsOf(name, fields[name], line, request),
  );
  const { node_count: nodeCount = 0 } = fields;
  if (typeof nodeCount === "number" && Number.isInteger(nodeCount)) return { start, stop, nodeCount };
  throw request.error(`node_count must be a whole number, not ${quoted(nodeCount)}`, line);
}

export function linksOf(source: Source, request: Request): { links: MeasuredLinks; rowCount: number } {
  const header = headerOf(source.grid, request);
  const { start, stop = -Infinity, nodeCount } = declared(source, request);
  const rows: LinkRow[] = [];
  let rowCount = 0;
  source.grid.scan((cells, line) => {
    if (line <= header.line || isComment(cells)) return;
    rowCount++;
    const row = rowOf(cells, line, header, request);
    if (row) rows.push(row);
    else request.tally("left out: with no src or no dst, a row is a mean over several links", line);
  });
  if (rows.length === 0) throw request.error("has no row with both a src and a dst");
  rows.sort((a, b) => a.t - b.t);
  const zero = start ?? rows[0].t;
  // Rounded, since a double holds seconds since 1970 only to a fraction of a microsecond.
  const sinceZero = (t: number): number => Math.round((t - zero) * 1e6) / 1e6;
  const seconds = sinceZero(Math.max(stop, rows[rows.length - 1].t));
  for (const row of rows) row.t = sinceZero(row.t);
  const links = {
    // The format's own example numbers its nodes beyond its `node_count`.
    nodeCount: rows.reduce((count, { from, to }) => Math.max(count, from + 1, to + 1), nodeCount),
    seconds,
    channels: [...new Set(rows.flatMap(({ channel }) => channel ?? []))].sort((a, b) => a - b),
    measurements: rows,
  };
  return { links, rowCount };
}

export function traceOn({ nodeCount, seconds, measurements }: MeasuredLinks, wanted: number): LinkTrace {
  const kept = measurements.filter(({ channel = wanted }) => channel === wanted);
  return { nodeCount, seconds, measurements: kept.map(({ t, from, to, ratio, dbm }) => ({ t, from, to, ratio, dbm })) };
}
