// Gives each row a column of its own, by shortest augmenting paths. Costs are asked for as they are needed, so
// there is no matrix: any class with `cost(row, column)` serves.
import { Table } from "./memory";

export const NONE = -1;

@unmanaged
export class Column<T> {
  /** The dual variable. It outlives a solve, so that a like problem is solved sooner. */
  price: T;
  distance: T;
  row: i32;
  /** The column before this one on its shortest path. */
  via: i32;
  reached: i32;
}

@unmanaged
export class Assignment<T> {
  columns: Table<Column<T>>;
  columnCount: i32;
  rowCount: i32;
  /** The rows below this one have a column. */
  root: i32;
  /** The column whose row is scanned next, or NONE for the root. */
  from: i32;
  /** Minimise the largest cost, not the sum. */
  bottleneck: i32;
  /** The largest cost that a bottleneck solve has had to accept. It only rises. */
  level: T;

  init(columns: usize, columnCount: i32, rowCount: i32): void {
    this.columns = changetype<Table<Column<T>>>(columns);
    this.columnCount = columnCount;
    this.rowCount = rowCount;
    for (let j = 0; j < columnCount; j++) this.columns.at(j).price = 0;
  }

  /** A bottleneck solve takes all costs up to `level` as equal. */
  restart(bottleneck: bool, level: T): void {
    this.bottleneck = <i32>bottleneck;
    this.level = level;
    this.root = 0;
    this.from = NONE;
    const drift = this.columns.at(0).price;
    for (let j = 0; j < this.columnCount; j++) {
      const column = this.columns.at(j);
      column.row = NONE;
      // Old prices are valid only if every column will be taken.
      column.price = this.rowCount == this.columnCount ? column.price - drift : 0;
    }
  }

  /** Scans one row. True once every row has a column. */
  advance<Costs>(costs: Costs): bool {
    const columns = this.columns;
    const from = this.from;
    const level = this.level;
    const bottleneck = this.bottleneck;
    let row = this.root;
    let base: T = 0;
    if (from != NONE) {
      const column = columns.at(from);
      row = column.row;
      base = column.distance + column.price - costs.cost(row, from);
    }
    let nearest = NONE;
    let least: T = 0;
    for (let j = 0, count = this.columnCount; j < count; j++) {
      const column = columns.at(j);
      if (from == NONE) column.reached = 0;
      if (column.reached) continue;
      const cost = costs.cost(row, j);
      let distance = bottleneck ? (cost > level ? cost : level) : base + cost - column.price;
      if (from == NONE || distance < column.distance) {
        column.distance = distance;
        column.via = from;
      } else distance = column.distance;
      if (nearest == NONE || (distance <= least && (distance < least || column.row == NONE))) {
        nearest = j;
        least = distance;
      }
    }
    this.level = least;
    this.from = nearest;
    columns.at(nearest).reached = 1;
    if (columns.at(nearest).row == NONE) this.augment(least);
    return this.root == this.rowCount;
  }

  private augment(length: T): void {
    const columns = this.columns;
    for (let j = 0; j < this.columnCount && !this.bottleneck; j++) {
      const column = columns.at(j);
      if (column.reached) column.price += column.distance - length;
    }
    while (this.from != NONE) {
      const column = columns.at(this.from);
      this.from = column.via;
      column.row = column.via == NONE ? this.root : columns.at(column.via).row;
    }
    this.root++;
  }

  total<Costs>(costs: Costs): T {
    let sum: T = 0;
    for (let j = 0; j < this.columnCount; j++) {
      const row = this.columns.at(j).row;
      if (row != NONE) sum += costs.cost(row, j);
    }
    return sum;
  }
}
