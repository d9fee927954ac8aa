import { listed, quoted, type Request } from "../request.js";
import { addRow, type Grid, gridOf, type Row, type Source } from "../source.js";
import { nameOf, positionPairs } from "../table/names.js";
import { isGeoJson, readGeoJson } from "./geojson.js";
import { cellOf, ObjectRows } from "./json-rows.js";
import { isObject, type JsonObject, members, parseJson } from "./json-text.js";

const isNested = (value: unknown): boolean => typeof value === "object" && value !== null;
const hasPosition = (object: JsonObject): boolean =>
  positionPairs(Object.keys(object).slice(0, 1000).map(nameOf)).length > 0;

/** A row given as a list: [x, y], or [t, x, y] for a target. */
function fromList([a, b, c, d]: unknown[], { kind }: Request): JsonObject {
  return kind === "targets" ? { t: a, x: b, y: c, z: d } : { x: a, y: b, z: c };
}

/** An object is one row, unless it holds a path: then each step is one, with the object's other values. */
function addObject(table: ObjectRows, object: JsonObject, line: number, request: Request): void {
  const paths = request.kind === "targets" && !hasPosition(object) ? Object.values(object) : [];
  const path = paths.find((value): value is unknown[] => Array.isArray(value) && isNested(value[0]));
  if (!path) return table.add(object, line);
  const shared = Object.fromEntries(Object.entries(object).filter(([, value]) => !isNested(value)));
  for (const step of path) {
    table.add({ ...shared, ...(Array.isArray(step) ? fromList(step, request) : isObject(step) && step) }, line);
  }
}

function listGrid(list: unknown[], request: Request): Grid {
  if (list.length > 0 && !list.some(isObject)) {
    const rows: Row[] = [];
    list.forEach((item, i) => addRow(request.file, rows, (Array.isArray(item) ? item : [item]).map(cellOf), i + 1));
    return gridOf(rows);
  }
  const table = new ObjectRows(request.file);
  list.forEach((item, i) => {
    if (item !== null && !isObject(item)) throw request.error(`${quoted(cellOf(item))} is not an object`, i + 1);
    addObject(table, item ?? {}, i + 1, request);
  });
  return table.grid();
}

/** {"x": [1, 2], "y": [3, 4]}, or as pandas writes it: {"x": {"0": 1, "1": 2}, ...}. */
function columnGrid(object: JsonObject, request: Request): Grid {
  const entries = Object.entries(object).filter(([, column]) => isNested(column));
  const columns = entries.map(([, column]) => Object.values(column as object));
  if (columns.some(({ length }) => length !== columns[0].length)) throw request.error("its columns differ in length");
  const rows = columns[0].map((_, i) => ({ cells: columns.map((column) => cellOf(column[i])), line: i + 1 }));
  return gridOf(
    rows,
    entries.map(([name]) => name),
  );
}

/** {"a": {"x": 1, "y": 2}, ...} or {"a": [1, 2], ...}: the keys are the ids. */
function keyedGrid(text: string, request: Request): Grid {
  const table = new ObjectRows(request.file);
  members(text).forEach(([key, member], i) => {
    const value: unknown = JSON.parse(member);
    const list = Array.isArray(value) && (isNested(value[0]) ? { path: value } : fromList(value, request));
    addObject(table, { id: key, ...(list || (isObject(value) && value)) }, i + 1, request);
  });
  return table.grid();
}

const WRAPPERS = /^(nodes|motes|sensors|targets|tracks|points|polygon|positions|items|data|rows|records|results)$/i;

function sourceOf(value: unknown, text: string, request: Request): Source {
  if (isGeoJson(value)) return readGeoJson(value, request);
  const source = (grid: Grid): Source => ({ format: "JSON", grid });
  if (Array.isArray(value)) return source(listGrid(value, request));
  if (!isObject(value)) throw request.error("holds no list of positions");
  const keys = Object.keys(value);
  const nested = keys.filter((key) => isNested(value[key]));
  const pair = positionPairs(keys.slice(0, 1000).map(nameOf)).find(({ y }) => y !== undefined);
  if (pair && !nested.includes(keys[pair.x])) return source(listGrid([value], request));
  if (pair && !hasPosition(value[keys[pair.x]] as JsonObject)) return source(columnGrid(value, request));
  if (request.kind === "targets" && "id" in value) return source(listGrid([value], request));
  const lists = nested.filter((key) => Array.isArray(value[key]) && isNested((value[key] as unknown[])[0]));
  const named = nested.filter((key) => WRAPPERS.test(key));
  const exact = named.filter((key) => key.toLowerCase() === request.kind);
  const onlyList = request.kind === "targets" && nested.length === keys.length ? [] : lists;
  const wrappers = [exact, named, onlyList].find(({ length }) => length > 0);
  if (wrappers === undefined) return source(keyedGrid(text, request));
  if (wrappers.length > 1) {
    throw request.error(`has the lists ${listed(wrappers.map(quoted))}; call the right one "${request.kind}"`);
  }
  return sourceOf(value[wrappers[0]], members(text).findLast(([key]) => key === wrappers[0])![1], request);
}

export function readJson(original: string, request: Request): Source {
  const { value, text } = parseJson(original, request);
  request.rowWord = "item";
  return sourceOf(value, text, request);
}
