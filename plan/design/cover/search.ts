import type { Random } from "../../../base/random.js";
import { prune } from "./construct.js";
import type { Incumbent } from "./incumbent.js";
import type { Selection } from "./selection.js";

/** The most columns of one row that a step weighs. */
const SAMPLE = 40;
const DISTRICT_COLUMNS = 80;
/** How many districts each chosen column falls in, on average. */
const VISITS_PER_COLUMN = 6;
const LARGE_COVER_COLUMNS = 300;

/**
 * Improves the best cover for this much work. A gain counts only once no row is short, which in a large cover seldom
 * happens everywhere at once. So a large cover is searched one district at a time.
 */
export function improve(selection: Selection, best: Incumbent, random: Random, work: number): void {
  const large = best.chosen.length > LARGE_COVER_COLUMNS;
  const visits = large ? Math.ceil((VISITS_PER_COLUMN * best.chosen.length) / DISTRICT_COLUMNS) : 1;
  for (let visit = 0; visit < visits && !best.proved && !best.stopped; visit++) {
    selection.reset(best.chosen);
    search(selection, large ? district(selection, random) : [...best.chosen], best, random, work / visits);
  }
}

/** Chosen columns that are linked through their rows to one picked at random, nearest first. */
function district({ instance, chosen }: Selection, random: Random): number[] {
  const found = new Set<number>();
  while (found.size < DISTRICT_COLUMNS) {
    found.add(chosen.items[random.below(chosen.items.length)]);
    for (const column of found) {
      if (found.size >= DISTRICT_COLUMNS) break;
      for (const row of instance.columns[column]) {
        for (const other of instance.rows[row]) if (chosen.has(other)) found.add(other);
      }
    }
  }
  return [...found];
}

/**
 * Local search with row weights. It stays just under the cost of the best cover, swapping columns to serve a row that
 * is short. Rows that stay short gain weight, which lifts it out of local minima. Only `movable` columns, and those
 * that it adds, are taken out.
 */
function search(selection: Selection, movable: number[], best: Incumbent, random: Random, work: number): void {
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
    for (const column of movable) {
      if (costs[column] === 0) continue;
      const worth = changedAt[column] === step ? Number.MAX_VALUE : losses[column] / costs[column];
      if (worth < least || (worth === least && changedAt[column] < changedAt[pick])) [pick, least] = [column, worth];
    }
    selection.work += movable.length;
    return pick;
  };

  for (let step = 0; selection.work < end && !best.proved; step++) {
    if (step % 64 === 0 && best.shouldStop()) return;
    if (selection.isCover) {
      prune(selection);
      best.offer(chosen.items);
      movable = movable.filter((column) => chosen.has(column));
    } else {
      const column = mostHelpful(rows[shortRows.items[random.below(shortRows.items.length)]], step);
      if (column >= 0) {
        selection.set(column, true);
        movable.push(column);
        changedAt[column] = step;
      }
    }
    while (!best.isBeatenBy(selection.cost)) {
      const column = leastMissed(step);
      if (column < 0) return;
      selection.set(column, false);
      movable.splice(movable.indexOf(column), 1);
      changedAt[column] = step;
    }
    selection.stressShortRows();
    selection.work += 50;
  }
}
