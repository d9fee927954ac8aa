import type { Change } from "../../base/replay.js";

/** How finely time is cut when the log first overflows. */
const FIRST_CELLS = 1 << 16;

/**
 * A value for each node over time, in bounded memory. It is exact until it overflows. From then on the changes within
 * one cell of time merge, in cells that double at each overflow, and the value at each cell's end is still exact.
 */
export class ChangeLog {
  readonly lines: Change[][];
  /** 0 while it is exact. */
  cellSeconds = 0;
  private count = 0;
  private readonly capacity: number;

  constructor(
    nodes: number,
    private readonly duration: number,
    capacity: number,
  ) {
    this.lines = Array.from({ length: nodes }, () => []);
    this.capacity = Math.max(capacity, 4 * nodes);
  }

  /** Times must not fall. */
  set(node: number, t: number, value: number): void {
    this.append(this.lines[node], t, value);
    if (this.count <= this.capacity) return;
    while (this.count > 0.75 * this.capacity) this.coarsen();
  }

  private append(line: Change[], t: number, value: number): void {
    const last = line.at(-1);
    if (last?.[1] === value) return;
    if (!last || this.cellOf(last[0]) !== this.cellOf(t)) {
      line.push([t, value]);
      this.count++;
    } else if (line.at(-2)?.[1] === value) {
      line.pop();
      this.count--;
    } else {
      last[1] = value;
    }
  }

  private cellOf(t: number): number {
    return this.cellSeconds === 0 ? t : Math.floor(t / this.cellSeconds);
  }

  private coarsen(): void {
    this.cellSeconds = 2 * this.cellSeconds || this.duration / FIRST_CELLS;
    this.count = 0;
    for (const line of this.lines) for (const [t, value] of line.splice(0)) this.append(line, t, value);
  }
}
