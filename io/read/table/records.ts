import { LIMITS, overLimit } from "../limits.js";
import { quoted, type Request } from "../request.js";
import type { Cell, Grid, Source } from "../source.js";
import { idOf, Numbers } from "./cells.js";
import { isComment, widthOf } from "./header.js";
import { type Layout, layoutOf } from "./layout.js";
import { METRES_IN, nameOf, type Role } from "./names.js";
import { isMissing } from "./numbers.js";
import { Times } from "./times.js";

const NUMBER_ROLES = ["x", "y", "z", "range", "weight", "rssi"] as const;
const TEXT_ROLES = ["id", "op", "node", "target"] as const;
type NumberRole = (typeof NUMBER_ROLES)[number];

/**
 * A table by columns, which takes a fraction of the memory of an object for each row. A role that the file lacks
 * has an empty column, and a missing number is NaN. Lengths are metres, but x and y may be degrees.
 */
export type Records = Record<NumberRole | "t" | "line", number[]> &
  Record<(typeof TEXT_ROLES)[number], string[]> & { layout: Layout; rowCount: number };

type ReadNumber = (cell: Cell | undefined, line: number) => number;

const SPREADSHEET_ERROR = /^#(N\/A|[A-Z/0]+[!?])$/;
const SUMMARY = /^((grand |sub)?totals?|sum|summe|gesamt|mean|average):?$/i;

/** Visits the rows that hold data: not the titles, the comments, or the header again where files were joined. */
function eachDataRow(grid: Grid, layout: Layout, visit: (cells: Cell[], line: number) => void): void {
  const { header, firstLine, hashIds } = layout;
  const key = layout.columns.x ?? 0;
  grid.scan((cells, line) => {
    if (line < firstLine || (!hashIds && isComment(cells) && !SPREADSHEET_ERROR.test(String(cells[0])))) return;
    if (!header || grid.header || cells[key] !== header[key]) visit(cells, line);
  });
}

/** Why a row is left out, if it is. */
function flawOf(cells: Cell[], { columns }: Layout, { kind }: Request): string | undefined {
  const lacks = (column?: number): boolean => column !== undefined && isMissing(cells[column]);
  if (kind === "updates") return undefined;
  if (kind !== "readings" && (lacks(columns.x) || lacks(columns.y))) return "with no position";
  if (lacks(columns.t)) return "with no time";
  if (lacks(columns.rssi)) return "with no rssi";
  if (kind === "readings" && !(String(cells[columns.node!] ?? "") && String(cells[columns.target!] ?? ""))) {
    return "with no node or target";
  }
  if (kind === "targets" && columns.id !== undefined && (cells[columns.id] ?? "") === "") return "with no id";
  const hidden = columns.visible !== undefined && /^false$/i.test(String(cells[columns.visible]));
  return hidden ? "marked as not visible" : undefined;
}

function numberReader(
  role: NumberRole,
  source: Source,
  layout: Layout,
  numbers: Numbers,
  request: Request,
): ReadNumber {
  const column = layout.columns[role]!;
  const position = role === "x" || role === "y";
  const stated = layout.degrees || source.units === "degrees";
  const degrees = position && (stated || (request.options.units === "degrees" && source.units !== "metres"));
  const feet = request.options.units === "feet" && !stated && source.units !== "metres";
  const unitOfX = layout.units[layout.columns.x!] ?? "";
  const unit = layout.units[column] ?? (role === "range" ? "" : unitOfX);
  if (role === "range" && unit === "" && !feet && (METRES_IN.get(unitOfX) ?? 1) !== 1) {
    request.warn(`the range has no unit and was read as metres; if it is not, call it "range (${unitOfX})"`);
  }
  const metresEach = METRES_IN.get(unit) ?? METRES_IN.get(feet ? "ft" : "m")!;
  const isLength = role !== "weight" && role !== "rssi";
  const name = layout.header?.[column] || role;
  return (cell, line) => {
    if (cell === undefined || cell === "") return NaN;
    let value: number;
    if (degrees) value = numbers.degrees(cell, line);
    else value = isLength ? numbers.length(cell, line, metresEach) : numbers.value(cell, line);
    if (Number.isNaN(value) && !isMissing(cell)) throw request.error(`${name} is ${quoted(cell)}, not a number`, line);
    if (Math.abs(value) > LIMITS.coordinate) throw overLimit(request.place(line), "coordinate");
    if (value < 0 && (role === "range" || role === "weight")) throw request.error(`${name} is negative`, line);
    return value;
  };
}

function addTime(times: Times, numbers: Numbers, cell: Cell, date: Cell | undefined, line: number): void {
  // Fourteen digits are 20240131120000.
  const compact = typeof cell === "string" && cell.length === 14 && /^(19|20)\d{12}$/.test(cell);
  const dated = typeof cell === "string" && (compact || cell.includes(":"));
  const value = dated ? NaN : numbers.value(cell, line);
  if (!Number.isNaN(value)) times.addNumber(value, line);
  else times.addDate(!isMissing(date) && /^\d\d?:/.test(String(cell)) ? `${date} ${cell}` : String(cell), line);
}

export function recordsOf(source: Source, request: Request): Records {
  const { grid } = source;
  const layout = layoutOf(grid, request);
  const { columns, header, width } = layout;
  const has = (role: Role): boolean => columns[role] !== undefined;
  const numbers = new Numbers(request, grid.likelyMark);
  if (grid.commas !== false) {
    const numeric = [...NUMBER_ROLES, "t" as const].filter(has).map((role) => columns[role]!);
    eachDataRow(grid, layout, (cells) => numeric.forEach((column) => numbers.observe(cells[column])));
  }
  const empty = [...NUMBER_ROLES, ...TEXT_ROLES, "t", "line"].map((role) => [role, []]);
  const records: Records = { ...Object.fromEntries(empty), layout, rowCount: 0 };
  const numeric = NUMBER_ROLES.filter(has).map((role) => ({
    column: columns[role]!,
    values: records[role],
    read: numberReader(role, source, layout, numbers, request),
  }));
  const textual = TEXT_ROLES.filter(has).map((role) => ({ column: columns[role]!, values: records[role] }));
  const timeName = header && has("t") ? { ...nameOf(header[columns.t!]), unit: layout.units[columns.t!] } : undefined;
  const times = new Times(request, timeName);
  const open = !header && request.options.columns !== undefined;
  let firstFlaw: string | undefined;

  eachDataRow(grid, layout, (cells, line) => {
    if (++records.rowCount > LIMITS.rows) throw overLimit(request.file, "rows");
    if (cells.length > width && !open && widthOf(cells) > width) {
      const cause = `has ${widthOf(cells)} cells where the table has ${width}`;
      throw request.error(`${cause}; a cell that holds the separator, or a decimal comma, needs quotes`, line);
    }
    const label = cells[0] === "" ? cells.find((cell) => cell !== "") : cells[0];
    const summary = !grid.header && typeof label === "string" && SUMMARY.test(label);
    const flaw = summary ? "of totals" : flawOf(cells, layout, request);
    firstFlaw ??= flaw;
    if (flaw) return request.tally(`${flaw} left out`, line);
    records.line.push(line);
    for (const { column, values, read } of numeric) values.push(read(cells[column], line));
    for (const { column, values } of textual) values.push(idOf(cells[column] ?? ""));
    if (columns.t !== undefined) addTime(times, numbers, cells[columns.t], cells[columns.date ?? -1], line);
  });

  if (firstFlaw && records.line.length === 0) throw request.error(`has only rows ${firstFlaw}`);
  if (has("x") && !has("y")) records.y = records.x.map((x) => (Number.isNaN(x) ? NaN : 0));
  records.t = times.seconds();
  return records;
}
