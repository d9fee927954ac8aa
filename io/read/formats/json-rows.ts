import { LIMITS, overLimit } from "../limits.js";
import { addRow, type Cell, type Grid, gridOf, type Row } from "../source.js";
import { isObject, type JsonObject } from "./json-text.js";

export function cellOf(value: unknown): Cell {
  if (typeof value === "number") return value;
  if (typeof value === "string") return value.trim();
  return value === null || value === undefined ? "" : JSON.stringify(value);
}

const POSITION = /^(pos|position|location|coords?|coordinates|point|xyz?)$/i;

/** Gathers objects into a table with a column for each key. Nested keys are joined: `position.x`. */
export class ObjectRows {
  private readonly rows: Row[] = [];
  private readonly columns: Map<string, number>;
  private readonly folded = new Map<string, number>();
  private cellCount = 0;

  /** With `position`, those two columns come first and each `add` fills them. */
  constructor(
    private readonly file: string,
    private readonly position: string[] = [],
  ) {
    this.columns = new Map(position.map((name, column) => [name, column]));
  }

  add(object: JsonObject, line: number, position: unknown[] = []): void {
    const cells = this.position.map((_, axis) => cellOf(position[axis]));
    this.fill(cells, object, "");
    if ((this.cellCount += cells.length) > LIMITS.values) throw overLimit(this.file, "values");
    addRow(this.file, this.rows, cells, line);
  }

  grid(): Grid {
    return gridOf(this.rows, this.columns.size > 0 ? [...this.columns.keys()] : ["x", "y"], this.position.length > 0);
  }

  private fill(cells: Cell[], object: JsonObject, prefix: string): void {
    for (const [key, value] of Object.entries(object)) {
      const name = prefix + key.trim().slice(0, 100);
      if (isObject(value)) {
        this.fill(cells, value, `${name}.`);
      } else if (Array.isArray(value)) {
        if (POSITION.test(key)) this.fill(cells, { x: value[0], y: value[1], z: value[2] }, `${name}.`);
      } else {
        const column = this.columns.get(name) ?? this.columnFor(name);
        while (cells.length < column) cells.push("");
        if (column >= this.position.length) cells[column] = cellOf(value);
      }
    }
  }

  /** Keys that differ only in case are one column. */
  private columnFor(name: string): number {
    const column = this.folded.get(name.toLowerCase()) ?? this.columns.size;
    if (column >= LIMITS.columns) throw overLimit(this.file, "columns");
    if (column === this.columns.size) this.columns.set(name, column);
    this.folded.set(name.toLowerCase(), column);
    return column;
  }
}
