import { counted } from "../../../base/counted.js";
import { LIMITS, overLimit } from "../limits.js";
import { type Kind, listed, quoted, type Request } from "../request.js";
import type { Cell, Grid, Row } from "../source.js";
import { columnCalled, commonest, findHeader, isComment, widthOf } from "./header.js";
import {
  type Columns,
  DEGREES,
  findRoles,
  isLongitude,
  nameOf,
  positionPairs,
  type Role,
  ROLES,
  unitIn,
} from "./names.js";
import { isMissing, isNumber } from "./numbers.js";

/** Which column plays which role, and where the data begins. */
export interface Layout {
  columns: Columns;
  header?: string[];
  /** Of each column, as its header or a row of units says. */
  units: (string | undefined)[];
  degrees: boolean;
  width: number;
  firstLine: number;
  /** Every row begins with `#`, so that is an id and no comment. */
  hashIds: boolean;
}

const REQUIRED: Record<Kind, Role[]> = {
  nodes: ["x"],
  targets: ["t", "x"],
  points: ["x"],
  polygon: ["x", "y"],
  updates: ["op", "id"],
  readings: ["t", "node", "target", "rssi"],
  // K7 fixes its columns' names, so io/read/links.ts needs no layout.
  links: [],
};

/** The columns of a table with no header. The first is the documented one; any other is read with a warning. */
const ORDERS: Record<Kind, string[]> = {
  nodes: ["id,x,y", "x", "x,y", "id,x,y,z"],
  targets: ["t,id,x,y", "t,id,x,y,z"],
  points: ["x,y", "x"],
  polygon: ["x,y"],
  updates: ["op,id,x,y"],
  readings: ["t,node,target,rssi", "t,node,target,rssi,x,y"],
  links: [],
};

const LONGITUDE = /^(lon|long|lng|longitude)$/i;

function roleCalled(name: string, request: Request): Role {
  const word = name.toLowerCase();
  const role = LONGITUDE.test(word) ? "x" : /^lat(itude)?$/.test(word) ? "y" : word === "time" ? "t" : word;
  if (ROLES.includes(role as Role)) return role as Role;
  const roles = `${ROLES.join(", ")}, lon and lat, and _ skips a column`;
  throw request.error(`${quoted(name)} in ${request.option("columns")} is no role; the roles are ${roles}`);
}

function inOrder(roles: string[], request: Request): Columns {
  const columns: Columns = {};
  roles.forEach((name, column) => {
    if (/^(|_|-|skip|ignore)$/.test(name)) return;
    const role = roleCalled(name, request);
    if (role in columns) throw request.error(`${request.option("columns")} gives ${role} twice`);
    columns[role] = column;
  });
  return columns;
}

function byHeader(header: string[], grid: Grid, request: Request): Columns {
  const names = header.map(nameOf);
  const given: Columns = {};
  for (const [role, wanted] of Object.entries(request.options.columns ?? {})) {
    const column = columnCalled(header, wanted);
    if (column < 0) throw request.error(`has no column ${quoted(wanted)}; it has ${listed(header.map(quoted), 30)}`);
    given[roleCalled(role, request)] = column;
  }
  const all = grid.positionFirst ? [{ x: 0, y: 1 }] : positionPairs(names);
  const agreeing = all.filter(({ x, y }) => x === (given.x ?? x) && y === (given.y ?? y));
  const filled = agreeing.filter(({ x }) => grid.head.some(({ cells }) => /\d/.test(String(cells[x]))));
  const pairs = filled.length > 0 ? filled : agreeing;
  if (pairs.length > 1 && (given.x === undefined || given.y === undefined)) {
    const choices = pairs.map(({ x, y }) => `"x=${header[x]},y=${header[y!]}"`);
    const fix = request.option("columns", choices.slice(0, 4).join(" or "));
    throw request.error(`has ${pairs.length} pairs of coordinate columns; choose one with ${fix}`);
  }
  const position = { x: given.x ?? pairs[0]?.x ?? all[0]?.x, y: given.y ?? pairs[0]?.y ?? all[0]?.y };
  const columns = findRoles(names, request.kind, { ...position, ...given });
  if (columns.t === undefined) [columns.t, columns.date] = [columns.date, undefined];
  return columns;
}

function guessOrder(rows: Row[], width: number, request: Request): string[] {
  const { kind } = request;
  const firsts = rows.filter(({ cells }) => widthOf(cells) === width).map(({ cells }) => cells[0]);
  const named = !firsts.some(isNumber);
  const numbered = firsts.length > 2 && firsts.every((cell, i) => Number(cell) === Number(firsts[0]) + i);
  const fix = request.option("columns", ORDERS[kind][0]);
  let order = ORDERS[kind].find((roles) => roles.split(",").length === width);
  if ((kind === "points" || kind === "polygon") && width === 3 && (named || numbered)) order = "id,x,y";
  if (kind === "nodes" && width === 2 && (named || numbered)) order = named ? "id,x" : undefined;
  if (order === undefined) {
    const cause = `has no header and ${counted(width, "column")}, where ${ORDERS[kind][0]} is expected`;
    throw request.error(`${cause}; name the columns in order with ${fix}`, rows[0].line);
  }
  const oddIds = order.startsWith("id") && firsts.some((cell) => Number(cell) % 1 > 0 || Number(cell) < 0);
  if (oddIds || (order !== ORDERS[kind][0] && width > 1)) {
    request.warn(`has no header, and was read as ${order}; for another order give ${request.option("columns")}`);
  }
  return order.split(",");
}

function withoutHeader(head: Row[], request: Request): Pick<Layout, "columns" | "width" | "firstLine"> {
  const given = request.options.columns;
  if (request.kind === "updates" && given === undefined) {
    // Its rows differ in width: `remove` has no position.
    return { columns: inOrder(ORDERS.updates[0].split(","), request), width: 4, firstLine: 0 };
  }
  const numeric = head.filter(({ cells }) => cells.some(isNumber));
  const width = commonest((numeric.length > 0 ? numeric : head).map(({ cells }) => widthOf(cells)));
  const endsInNumber = ({ cells }: Row): boolean => isNumber(cells[widthOf(cells) - 1]);
  const start = head.findIndex(
    (row) => widthOf(row.cells) === width || (row.cells.length >= width && endsInNumber(row) && isNumber(row.cells[1])),
  );
  const rows = head.slice(start);
  const wordsOnly = !rows[0].cells.some((cell) => /^[^\p{L}]*\d/u.test(String(cell)));
  if (wordsOnly && !Array.isArray(given)) {
    const fix = request.option("columns", width > 1 ? `"x=HEADER,y=HEADER"` : "");
    const cause = `no coordinate columns among ${listed(rows[0].cells.map(quoted))}`;
    throw request.error(`${cause}; call them x and y, or lat and lon, or give ${fix}`, rows[0].line);
  }
  if (given !== undefined && !Array.isArray(given)) {
    throw request.error(`has no header with ${listed(Object.values(given).map(quoted))}`);
  }
  for (const { line } of head.slice(0, start)) request.tally("above the table taken as a title", line);
  const order = given ?? guessOrder(rows, width, request);
  return { columns: inOrder(order, request), width, firstLine: rows[0].line + Number(wordsOnly) };
}

function isUnitRow(cells: Cell[], { x }: Columns): boolean {
  if (x === undefined || cells.some(isNumber)) return false;
  // Dashes stand for no unit, or underline the header.
  if (cells.every((cell) => /^[-=]*$/.test(String(cell)))) return true;
  const cell = String(cells[x]);
  return /^[([].*[)\]]$|^units?$/i.test(cell) || (!/\d/.test(cell) && unitIn(cell) !== undefined);
}

/** Errors for what must be there, and warnings where a column that was not recognised may be the missing one. */
function checkRoles({ columns, header, width }: Layout, rows: Row[], request: Request): void {
  const { kind } = request;
  const named = header ? ` among ${listed(header.map(quoted), 30)}` : "";
  for (const role of REQUIRED[kind]) {
    if (columns[role] !== undefined) continue;
    const fix = request.option("columns", header ? (role === "x" ? "x=HEADER,y=HEADER" : `${role}=HEADER`) : "");
    const what = role === "t" ? "time (t)" : role === "x" ? "x and y, or for lat and lon," : role;
    throw request.error(`has no column for ${what}${named}; name it with ${fix}`);
  }
  const used = Object.values(columns);
  if (REQUIRED[kind].some((role) => columns[role]! >= width) || (columns.y ?? 0) >= width) {
    throw request.error(`has ${counted(width, "column")}, fewer than ${request.option("columns")} names`);
  }
  if (header === undefined || request.options.columns !== undefined) return;
  const spare = [...header.keys()].filter((i) => !used.includes(i) && rows.some(({ cells }) => !isMissing(cells[i])));
  const numeric = spare.find((i) => rows.some(({ cells }) => isNumber(cells[i])));
  if (columns.x !== undefined && columns.y === undefined && numeric !== undefined) {
    request.warn(`has no y, so y is 0; if there is one, give ${request.option("columns", `y=${header[numeric]}`)}`);
  }
  if (columns.id === undefined && spare.length > 0 && (kind === "nodes" || kind === "targets")) {
    const effect = kind === "nodes" ? "the nodes are numbered" : "all rows are one target";
    request.warn(`has no id column, so ${effect}; if there is one, give ${request.option("columns", "id=HEADER")}`);
  }
}

export function layoutOf(grid: Grid, request: Request): Layout {
  const given = request.options.columns;
  if (grid.head.some(({ cells }) => cells.length > LIMITS.columns)) throw overLimit(request.file, "columns");
  const found = grid.header ? undefined : findHeader(grid.head, request);
  const header = grid.header ?? found?.names;
  const below = grid.head.slice(found ? found.index + 1 : 0);
  const hashIds = grid.header !== undefined || below.every(({ cells }) => /^#\w+$/.test(String(cells[0])));
  const rows = below.filter(({ cells }) => hashIds || !isComment(cells));
  const askedDegrees = (Array.isArray(given) ? given : Object.keys(given ?? {})).some((role) => LONGITUDE.test(role));
  let layout: Layout;
  if (header === undefined) {
    if (rows.length === 0) throw request.error("is empty");
    layout = { ...withoutHeader(rows, request), units: [], degrees: askedDegrees, hashIds };
  } else {
    const columns = Array.isArray(given) ? inOrder(given, request) : byHeader(header, grid, request);
    const short = rows.length > 0 && rows.every(({ cells }) => cells.length < header.length);
    if (grid.spaced && short && !Array.isArray(given)) {
      const fix = request.option("columns", ORDERS[request.kind][0]);
      throw request.error(`the header has more words than the rows have cells; name the columns in order with ${fix}`);
    }
    let units = header.map((name) => nameOf(name).unit);
    let firstLine = found ? grid.head[found.index].line + 1 : 0;
    if (found && rows.length > 0 && isUnitRow(rows[0].cells, columns)) {
      units = units.map((unit, i) => unitIn(rows[0].cells[i] ?? "") ?? unit);
      firstLine = rows[0].line + 1;
    }
    const x = columns.x ?? -1;
    const inDegrees = DEGREES.test(units[x] ?? "") || (!grid.positionFirst && isLongitude(nameOf(header[x] ?? "")));
    layout = { columns, header, units, degrees: askedDegrees || inDegrees, width: header.length, firstLine, hashIds };
    for (const { cells, line } of grid.head.slice(0, found?.index ?? 0)) {
      const placed = isNumber(cells[x]) && isNumber(cells[columns.y ?? x]);
      if (placed && !isComment(cells)) request.tally("above the header left out", line);
    }
  }
  checkRoles(layout, rows, request);
  return layout;
}
