import { Failure } from "../../base/errors.js";
import { listed } from "./listed.js";
import type { Model } from "./model.js";
import type { Position } from "./problem.js";
import { centreOf, toMillimetre } from "./space.js";

interface Uncoverable {
  of: string;
  piece: number;
  corners: Position[];
  from: number;
  until: number;
  /** How many candidates cover it. */
  candidates: number;
}

/** Throws a `Failure` that lists the pieces and times that even all the candidates together leave short. */
export function requireCoverable({ pieces, elements, rows }: Model, k: number): void {
  const uncoverable = elements.flatMap(({ piece, span: [from, until] }, row): Uncoverable[] => {
    const { of, number, corners } = pieces[piece];
    return rows[row].length < k ? [{ of, piece: number, corners, from, until, candidates: rows[row].length }] : [];
  });
  if (uncoverable.length === 0) return;

  // For reading, a piece's intervals are joined where they touch.
  const runs: Uncoverable[] = [];
  for (const next of uncoverable) {
    const last = runs.at(-1);
    const joins = last?.corners === next.corners && last.until === next.from && last.candidates === next.candidates;
    if (joins) last.until = next.until;
    else runs.push({ ...next });
  }
  const lines = runs.map(({ of, piece, corners, from, until, candidates }) => {
    const place = centreOf(corners).map(toMillimetre).join(", ");
    return `${of} piece ${piece} at (${place}), ${from} to ${until} s: seen whole by ${candidates} of the candidates`;
  });
  const count = `${uncoverable.length} of ${elements.length} piece-intervals`;
  throw new Failure(`${count} cannot be covered with k = ${k}:${listed(lines)}`, { uncoverable });
}
