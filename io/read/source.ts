import type { Point } from "../../base/model.js";
import { LIMITS, overLimit } from "./limits.js";

/** A number where the format has them, or else trimmed text. An empty cell is "". */
export type Cell = string | number;

export interface Row {
  cells: Cell[];
  line: number;
}

/** Every format is turned into rows of cells, so that one piece of code gives them their meaning. */
export interface Grid {
  /** The first rows, from which the layout is worked out. */
  head: Row[];
  scan(visit: (cells: Cell[], line: number) => void): void;
  /** Column names, where the format gives them apart from the rows. */
  header?: string[];
  /** The format itself puts the position in the first two columns. */
  positionFirst?: boolean;
  /** False if no number can have a comma in it, which saves a pass over the rows. */
  commas?: boolean;
  /** Cells are parted by white space, so none can be empty or hold a space. */
  spaced?: boolean;
  /** The decimal mark that the format suggests, for when the numbers do not show it. */
  likelyMark?: "comma";
}

/** An outer ring, then its holes. */
export type Outline = Point[][];

export interface Source {
  format: string;
  grid: Grid;
  outlines?: Outline[];
  /** "geojson" is degrees by the standard, which many files do not keep. */
  units?: "metres" | "degrees" | "geojson";
  /** The coordinate system that a GeoJSON file names. */
  crs?: string;
  radioRange?: number;
  /** The line of JSON above the table of a K7 file. */
  preamble?: { fields: Record<string, unknown>; line: number };
}

export const HEAD_ROWS = 200;

export function gridOf(rows: Row[], header?: string[], positionFirst = false): Grid {
  return {
    head: rows.slice(0, HEAD_ROWS),
    scan: (visit) => rows.forEach(({ cells, line }) => visit(cells, line)),
    header,
    positionFirst,
  };
}

export function addRow(file: string, rows: Row[], cells: Cell[], line: number): void {
  if (rows.push({ cells, line }) > LIMITS.rows) throw overLimit(file, "rows");
}

/** Gives each name that is taken a suffix: a, a#2, a#3. `renamed` hears of each by its index. */
export function distinct(names: string[], renamed?: (index: number) => void): string[] {
  // Most files number their rows upwards, which rules out repeats far more cheaply than a set does.
  const follows = (a: string, b: string): boolean => a.length < b.length || (a.length === b.length && a < b);
  if (names.every((name, i) => i === 0 || follows(names[i - 1], name))) return names;
  const taken = new Set(names);
  if (taken.size === names.length) return names;
  const copies = new Map<string, number>();
  return names.map((name, index) => {
    let copy = (copies.get(name) ?? 0) + 1;
    while (copy > 1 && taken.has(`${name}#${copy}`)) copy++;
    copies.set(name, copy);
    if (copy === 1) return name;
    renamed?.(index);
    return `${name}#${copy}`;
  });
}
