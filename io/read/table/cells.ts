import { quoted, type Request } from "../request.js";
import type { Cell } from "../source.js";
import { METRES_IN } from "./names.js";
import { angle, bothWays, type Mark, plainNumber } from "./numbers.js";

/** An id as text. Programs that know only floats write 1 as 1.0 or 1.000e+00. */
export function idOf(cell: Cell): string {
  if (typeof cell === "number") return String(cell);
  if (/^[\w-]*$/.test(cell)) return cell;
  if (/^\d+[.,]0+$/.test(cell)) return cell.replace(/[.,]0+$/, "");
  if (/^\d(\.\d+)?e\+\d\d$/i.test(cell) && Number.isSafeInteger(Number(cell))) return String(Number(cell));
  return cell
    .normalize("NFC")
    .replace(/\s+/g, " ")
    .replace(/[\p{Cc}\u200b]/gu, "")
    .trim();
}

/** Reads the numbers of one file. Most show their own decimal mark; 1,234 and 1.234 follow the others. */
export class Numbers {
  private readonly shown = new Set<Mark>();
  private readonly given: Mark | undefined;
  private quick: boolean;

  constructor(
    private readonly request: Request,
    private readonly likely?: Mark,
  ) {
    this.given = request.options.decimal;
    this.quick = this.given !== "comma";
  }

  /** Takes note of the mark that a cell shows, before any is read. */
  observe(cell: Cell | undefined): void {
    if (typeof cell !== "string" || !/[.,]/.test(cell)) return;
    const { point, comma } = bothWays(cell);
    if (Number.isNaN(point) !== Number.isNaN(comma)) this.shown.add(Number.isNaN(point) ? "comma" : "point");
    if (this.shown.has("comma")) this.quick = false;
  }

  /** NaN if the cell is no number. */
  value(cell: Cell, line: number): number {
    if (typeof cell === "number") return Number.isFinite(cell) ? cell : NaN;
    const plain = plainNumber(cell);
    if (this.quick && !Number.isNaN(plain)) return plain;
    const both = bothWays(cell);
    if (Number.isNaN(both.comma) || both.point === both.comma) return both.point;
    if (Number.isNaN(both.point)) return both.comma;
    const unshown = cell.includes(",") ? this.likely : "point";
    const mark = this.given ?? (this.shown.size > 1 ? undefined : ([...this.shown][0] ?? unshown));
    if (mark) return both[mark];
    const fix = this.request.option("decimal", "point or comma");
    throw this.request.error(`${quoted(cell)} may be ${both.point} or ${both.comma}; say which with ${fix}`, line);
  }

  /** Degrees never reach a thousand, so their mark is never in doubt. */
  degrees(cell: Cell, line: number): number {
    if (typeof cell === "number") return this.value(cell, line);
    const plain = plainNumber(cell);
    const value = Number.isNaN(plain) ? angle(cell) : plain;
    return Number.isNaN(value) ? this.value(cell, line) : value;
  }

  /** A length in a column's unit, of `metresEach` metres. The cell may carry its own, as in "12 m". */
  length(cell: Cell, line: number, metresEach: number): number {
    const value = this.value(cell, line);
    if (!Number.isNaN(value)) return value * metresEach;
    const [, size, unit] = /^(.{0,40}\d)\s?([a-z]+)$/.exec(String(cell)) ?? [];
    return METRES_IN.has(unit) ? this.value(size, line) * METRES_IN.get(unit)! : NaN;
  }
}
