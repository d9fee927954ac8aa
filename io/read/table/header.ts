import { LIMITS } from "../limits.js";
import type { Request } from "../request.js";
import type { Cell, Row } from "../source.js";
import { findRoles, nameOf, positionPairs } from "./names.js";
import { isNumber } from "./numbers.js";

const COMMENT = /^(#|%|\/\/|```)/;

export function isComment(cells: Cell[]): boolean {
  return typeof cells[0] === "string" && COMMENT.test(cells[0]);
}

/** The number of cells up to the last one that holds something. */
export function widthOf(cells: Cell[]): number {
  return cells.findLastIndex((cell) => cell !== "") + 1;
}

export function commonest(values: number[]): number {
  const counts = new Map<number, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0]?.[0] ?? 0;
}

/** The column that a user means by this header: spelled exactly so, or else loosely. */
export function columnCalled(header: string[], wanted: string): number {
  const exact = header.indexOf(wanted);
  const { key } = nameOf(wanted);
  return exact >= 0 || key === "" ? exact : header.findIndex((name) => nameOf(name).key === key);
}

/** How many roles a row would fill as the header; 0 if it cannot be one. */
function rolesFilled(header: string[], { kind, options: { columns } }: Request): number {
  const names = header.map(nameOf);
  const [pair] = positionPairs(names);
  const others = Object.keys(findRoles(names, kind, {})).length;
  const asked = columns === undefined || Array.isArray(columns) ? [] : Object.values(columns);
  const given = asked.filter((name) => columnCalled(header, name) >= 0).length;
  const filled = others + 2 * given + (pair === undefined ? 0 : pair.y === undefined ? 1 : 3);
  // In "x 1 2" and "node 3 4" the word is an id.
  if (pair?.y === undefined && given < 2 && header.some(isNumber)) return 0;
  return pair === undefined && given === 0 && others < 2 ? 0 : filled;
}

export interface Header {
  names: string[];
  /** Its place among the rows. */
  index: number;
  rolesFilled: number;
}

/** Finds the row of column names among titles, notes and comments. */
export function findHeader(rows: Row[], request: Request): Header | undefined {
  let best: Header | undefined;
  for (const [index, { cells }] of rows.entries()) {
    if (cells.length > LIMITS.columns || !cells.some((cell) => /\p{L}/u.test(String(cell)))) continue;
    const below = rows.find((row, i) => i > index && !isComment(row.cells))?.cells ?? [];
    let names = cells.map(String);
    if (isComment(cells)) {
      // NumPy and gnuplot put the header in a comment. It is told from prose by having a name for each column.
      const first = names[0].replace(/^[#%/]+\s*/, "");
      names = first === "" && names.length > below.length ? names.slice(1) : [first || "no", ...names.slice(1)];
      if (names.length !== below.length || !below.some(isNumber)) continue;
    }
    const filled = rolesFilled(names, request);
    const headsData = names.length === below.length && below.some(isNumber);
    if (filled >= 3 && headsData && !isComment(cells)) return { names, index, rolesFilled: filled };
    const prose = best !== undefined && isComment(rows[best.index].cells) && !isComment(cells);
    if (filled > 0 && (prose || filled > (best?.rolesFilled ?? 0))) best = { names, index, rolesFilled: filled };
  }
  return best;
}
