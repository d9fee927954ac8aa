/** Weighted set multicover: choose columns, each at most once, so that every row has its demand. */
export interface Instance {
  costs: Float64Array;
  demands: Int32Array;
  /** For each row the columns that cover it, rising. */
  rows: Int32Array[];
  /** For each column the rows that it covers, rising. */
  columns: Int32Array[];
}

/**
 * A further condition on the columns chosen for a row, such as good geometry. One more column never makes it worse.
 * The solvers know nothing else about it.
 */
export interface Rule {
  /** 0 if these columns meet the condition; otherwise a guess, from 1, at how many more are needed. */
  shortfall(row: number, members: readonly number[]): number;
  /** Some columns that together meet the condition. */
  witness(row: number): readonly number[];
}

export function transpose(lists: readonly ArrayLike<number>[], count: number): Int32Array[] {
  const sizes = new Int32Array(count);
  for (const list of lists) for (let i = 0; i < list.length; i++) sizes[list[i]]++;
  const result = Array.from(sizes, (size) => new Int32Array(size));
  sizes.fill(0);
  lists.forEach((list, index) => {
    for (let i = 0; i < list.length; i++) result[list[i]][sizes[list[i]]++] = index;
  });
  return result;
}

export function instanceOf(costs: Float64Array, rows: Int32Array[], demands: number | Int32Array): Instance {
  return {
    costs,
    demands: typeof demands === "number" ? new Int32Array(rows.length).fill(demands) : demands,
    rows,
    columns: transpose(rows, costs.length),
  };
}

export function costOf({ costs }: Instance, chosen: readonly number[]): number {
  // Twelve digits keep every price and drop the dust of adding decimals in binary.
  return Number(chosen.reduce((sum, column) => sum + costs[column], 0).toPrecision(12));
}

export function entryCount({ rows }: Instance): number {
  return rows.reduce((sum, row) => sum + row.length, 0);
}

/** Drops each row that is covered whenever another is. Neighbouring pieces and times make most rows of a site so. */
export function withoutImpliedRows(instance: Instance): Instance {
  const { rows, columns, demands } = instance;
  const implied = new Uint8Array(rows.length);
  for (const row of [...rows.keys()].sort((a, b) => rows[a].length - rows[b].length)) {
    if (implied[row] || rows[row].length === 0) continue;
    const rarest = rows[row].reduce((best, column) => (columns[column].length < columns[best].length ? column : best));
    for (const other of columns[rarest]) {
      if (other === row || implied[other] || demands[other] > demands[row]) continue;
      if (isSubset(rows[row], rows[other])) implied[other] = 1;
    }
  }
  const kept = (_: unknown, row: number): boolean => !implied[row];
  return instanceOf(instance.costs, rows.filter(kept), demands.filter(kept));
}

/** Both lists rise. */
export function isSubset(small: Int32Array, large: Int32Array): boolean {
  let spare = large.length - small.length;
  for (let i = 0, j = 0; i < small.length && spare >= 0; j++) {
    if (large[j] === small[i]) i++;
    else if (large[j] > small[i]) return false;
    else spare--;
  }
  return spare >= 0;
}

/** The same rows and column numbers, with only the columns that `keep` accepts left in the rows. */
export function restricted(instance: Instance, keep: (column: number) => boolean): Instance {
  const rows = instance.rows.map((row) => row.filter(keep));
  return instanceOf(instance.costs, rows, instance.demands);
}
