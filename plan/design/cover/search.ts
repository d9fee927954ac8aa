import type { Random } from "../../../base/random.js";
import { prune } from "./construct.js";
import type { Incumbent } from "./incumbent.js";
import type { Selection } from "./selection.js";

/** The most columns of one row that a step weighs. */
const SAMPLE = 40;

/**
 * Local search with row weights. It stays just under the cost of the best cover, swapping columns to serve a row that
 * is short. Rows that stay short gain weight, which lifts it out of local minima.
 */
export function improve(selection: Selection, best: Incumbent, random: Random, work: number): void {
  const { rows, costs } = selection.instance;
  const { chosen, shortRows, losses } = selection;
  const changedAt = new Float64Array(costs.length).fill(-Infinity);
  const end = selection.work + work;

  const mostHelpful = (row: Int32Array, step: number): number => {
    const resting = step - 2 - random.below(3);
    let [pick, top] = [-1, -1];
    for (let i = 0; i < Math.min(row.length, SAMPLE); i++) {
      const column = row[row.length > SAMPLE ? random.below(row.length) : i];
      if (chosen.has(column)) continue;
      const worth = changedAt[column] > resting ? 0 : selection.gain(column) / (costs[column] || Number.MIN_VALUE);
      if (worth > top || (worth === top && changedAt[column] < changedAt[pick])) [pick, top] = [column, worth];
    }
    return pick;
  };

  const leastMissed = (step: number): number => {
    let [pick, least] = [-1, Infinity];
    for (const column of chosen.items) {
      if (costs[column] === 0) continue;
      const worth = changedAt[column] === step ? Number.MAX_VALUE : losses[column] / costs[column];
      if (worth < least || (worth === least && changedAt[column] < changedAt[pick])) [pick, least] = [column, worth];
    }
    selection.work += chosen.items.length;
    return pick;
  };

  selection.reset(best.chosen);
  for (let step = 0; selection.work < end && !best.proved; step++) {
    if (step % 64 === 0 && best.shouldStop()) return;
    if (selection.isCover) {
      prune(selection);
      best.offer(chosen.items);
    } else {
      const column = mostHelpful(rows[shortRows.items[random.below(shortRows.items.length)]], step);
      if (column >= 0) {
        selection.set(column, true);
        changedAt[column] = step;
      }
    }
    while (!best.isBeatenBy(selection.cost)) {
      const column = leastMissed(step);
      if (column < 0) return;
      selection.set(column, false);
      changedAt[column] = step;
    }
    selection.stressShortRows();
    selection.work += 50;
  }
}
