import { InputError } from "../../base/errors.js";
import type { Warn } from "../../base/model.js";
import type { SetProblem } from "../../plan/design/index.js";
import { readText } from "../read/index.js";

/**
 * Reads Beasley's set-covering format: the numbers of rows and columns, each column's cost, then for each row a count
 * and that many columns, from 1. Line breaks mean nothing.
 */
export function readOrLibrary(file: string, warn: Warn = () => {}): SetProblem {
  const text = readText(file);
  const words = /\S+/g;
  let offset = 0;
  const here = (): string => `${file}:${text.slice(0, offset).split(/\r\n?|\n/).length}`;

  const next = (what: string, wanted: string, accept: (value: number) => boolean): number => {
    const word = words.exec(text);
    if (word === null) throw new InputError(`${here()}: the file ends before ${what}`);
    offset = word.index;
    const value = /^[-+]?[\d.]+(e[-+]?\d+)?$/i.test(word[0]) ? Number(word[0]) : NaN;
    if (Number.isFinite(value) && accept(value)) return value;
    throw new InputError(`${here()}: ${what} must be ${wanted}, not ${JSON.stringify(word[0].slice(0, 20))}`);
  };
  const whole = (what: string, most = Infinity, least = 0): number =>
    next(
      what,
      `a whole number from ${least}${most < Infinity ? ` to ${most}` : ""}`,
      (value) => Number.isInteger(value) && value >= least && value <= most,
    );

  const rowCount = whole("the number of rows");
  const columnCount = whole("the number of columns");
  const costs: number[] = [];
  while (costs.length < columnCount) {
    costs.push(next(`the cost of column ${costs.length + 1}`, "a number from 0", (cost) => cost >= 0));
  }
  const rows: number[][] = [];
  let repeats = 0;
  while (rows.length < rowCount) {
    const name = `row ${rows.length + 1}`;
    const columns = new Set<number>();
    const count = whole(`the count of ${name}`);
    for (let i = 0; i < count; i++) columns.add(whole(`a column of ${name}`, columnCount, 1) - 1);
    if (columns.size < count && repeats++ === 0) warn(`${here()}: ${name} names a column twice; a repeat counts once`);
    rows.push([...columns]);
  }
  const extra = words.exec(text);
  if (extra === null) return { costs, rows };
  offset = extra.index;
  throw new InputError(`${here()}: there is more after the last of the ${rowCount} rows`);
}
