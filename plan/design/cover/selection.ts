import type { Instance, Rule } from "./instance.js";

/** Whole numbers under a limit, with constant-time insertion, removal and random choice. */
class IndexSet {
  readonly items: number[] = [];
  private readonly places: Int32Array;

  constructor(limit: number) {
    this.places = new Int32Array(limit).fill(-1);
  }

  has(item: number): boolean {
    return this.places[item] >= 0;
  }

  set(item: number, present: boolean): void {
    if (present === this.has(item)) return;
    if (present) {
      this.places[item] = this.items.push(item) - 1;
      return;
    }
    const last = this.items.pop()!;
    if (last !== item) this.items[(this.places[last] = this.places[item])] = last;
    this.places[item] = -1;
  }
}

/** What one call of a rule counts for in `work`, where one matrix entry counts 1. */
const RULE_WORK = 30;

/** Chosen columns, which need not be a cover yet, and the weight of rows that each change would win or lose. */
export class Selection {
  readonly chosen: IndexSet;
  readonly shortRows: IndexSet;
  /** For a chosen column, the weight of the rows that would be worse off without it. */
  readonly losses: Float64Array;
  cost = 0;
  /** Effort so far. Searches are budgeted in it, not in seconds, so that a seed gives one answer on any machine. */
  work = 0;

  /** Whole numbers, which keeps their running sums exact. */
  private readonly weights: Float64Array;
  private readonly needs: Int32Array;
  /** The chosen columns of each row. The first `criticalCounts[row]` are those that it cannot spare. */
  private readonly members: number[][];
  private readonly criticalCounts: Int32Array;

  constructor(
    readonly instance: Instance,
    readonly rule?: Rule,
  ) {
    // With many rows, each waits longer for its turn, so one step's stress must count for less.
    this.weights = new Float64Array(instance.rows.length).fill(Math.ceil(instance.rows.length / 100));
    this.chosen = new IndexSet(instance.columns.length);
    this.shortRows = new IndexSet(instance.rows.length);
    this.losses = new Float64Array(instance.columns.length);
    this.needs = new Int32Array(instance.rows.length);
    this.members = instance.rows.map(() => []);
    this.criticalCounts = new Int32Array(instance.rows.length);
    for (const row of instance.rows.keys()) this.assess(row);
  }

  get isCover(): boolean {
    return this.shortRows.items.length === 0;
  }

  /** The weight of the rows that adding this column would help. */
  gain(column: number): number {
    const { needs, weights, rule } = this;
    const rows = this.instance.columns[column];
    let gain = 0;
    for (let i = 0; i < rows.length; i++) {
      const row = rows[i];
      if (needs[row] > 0 && (rule === undefined || this.helps(column, row))) gain += weights[row];
    }
    this.work += rows.length;
    return gain;
  }

  set(column: number, chosen: boolean): void {
    if (this.chosen.has(column) === chosen) return;
    this.chosen.set(column, chosen);
    this.cost += chosen ? this.instance.costs[column] : -this.instance.costs[column];
    const rows = this.instance.columns[column];
    for (let i = 0; i < rows.length; i++) {
      const row = rows[i];
      const members = this.members[row];
      this.charge(row, -this.weights[row]);
      if (chosen) members.push(column);
      else {
        members[members.indexOf(column)] = members[members.length - 1];
        members.pop();
      }
      this.assess(row);
      this.charge(row, this.weights[row]);
    }
    this.work += 8 * rows.length;
  }

  reset(columns: readonly number[]): void {
    const wanted = new Set(columns);
    for (const column of [...this.chosen.items]) if (!wanted.has(column)) this.set(column, false);
    for (const column of columns) this.set(column, true);
  }

  /** Makes every row that is short count for more. */
  stressShortRows(): void {
    for (const row of this.shortRows.items) {
      this.weights[row]++;
      this.charge(row, 1);
    }
    this.work += 4 * this.shortRows.items.length;
  }

  private charge(row: number, weight: number): void {
    const members = this.members[row];
    for (let i = this.criticalCounts[row] - 1; i >= 0; i--) this.losses[members[i]] += weight;
  }

  private need(row: number): number {
    const members = this.members[row];
    const missing = Math.max(0, this.instance.demands[row] - members.length);
    if (this.rule === undefined) return missing;
    this.work += RULE_WORK;
    return Math.max(missing, this.rule.shortfall(row, members));
  }

  private helps(column: number, row: number): boolean {
    this.members[row].push(column);
    const need = this.need(row);
    this.members[row].pop();
    return need < this.needs[row];
  }

  private assess(row: number): void {
    const members = this.members[row];
    const need = (this.needs[row] = this.need(row));
    this.shortRows.set(row, need > 0);
    let critical = 0;
    if (this.instance.demands[row] - members.length >= need) critical = members.length;
    else if (this.rule !== undefined) {
      for (let i = 0; i < members.length; i++) {
        const member = members[i];
        members[i] = members[members.length - 1];
        members.pop();
        const spare = this.need(row) <= need;
        members.push(i < members.length ? members[i] : member);
        members[i] = member;
        if (spare) continue;
        members[i] = members[critical];
        members[critical++] = member;
      }
    }
    this.criticalCounts[row] = critical;
  }
}
