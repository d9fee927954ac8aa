/** A rule is not linear, so the linear and integer programs learn it from their mistakes. */
import { instanceOf, withoutImpliedRows, type Instance, type Rule } from "./instance.js";

/** A cut must be missed by this much to be worth another solve. */
const LEAST_VIOLATION = 0.05;

/**
 * Rows that every cover under the rule has, and that these shares of the columns lack. For each row it grows a largest
 * set of columns that fails the rule, from the greatest share down. A sound cover needs a column outside that set.
 */
export function cutsFor(instance: Instance, rule: Rule, shares: Float64Array): Int32Array[] {
  return instance.rows.flatMap((columns, row) => {
    if (rule.witness(row).length === 0) return [];
    const failing: number[] = [];
    const outside: number[] = [];
    let taken = 0;
    for (const column of columns.toSorted((a, b) => shares[b] - shares[a])) {
      failing.push(column);
      if (rule.shortfall(row, failing) > 0) continue;
      outside.push(failing.pop()!);
      if ((taken += shares[column]) > 1 - LEAST_VIOLATION) return [];
    }
    return [Int32Array.from(outside).sort()];
  });
}

export function withCuts({ costs, rows, demands }: Instance, cuts: readonly Int32Array[]): Instance {
  return withoutImpliedRows(instanceOf(costs, [...rows, ...cuts], Int32Array.from([...demands, ...cuts.map(() => 1)])));
}
