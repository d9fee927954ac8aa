import { Random } from "../../base/random.js";
import { instanceOf, isSubset, type Instance, type Rule } from "./cover/instance.js";
import { someTriple, Viewpoint } from "./dilution.js";
import type { Model } from "./model.js";

/** Up to this many candidates, every triple is tried before an element is given up. Beyond, as many at random. */
const EXHAUSTIVE_CANDIDATES = 30;
const RANDOM_TRIPLES = 4000;

/**
 * The bound on dilution as a rule for the solvers: each element needs three sensors that meet it. An element for which
 * no such candidates are found is let off, and shows in the report.
 */
export function geometryRule(model: Model, whole: Instance, maxDilution: number): { instance: Instance; rule: Rule } {
  const { pieces, elements, candidates, rows } = model;

  // An interval in which nothing moves, and no candidate has changed, repeats the one before.
  const distinct = [...rows.keys()].filter(
    (row) =>
      elements[row - 1]?.piece !== elements[row].piece ||
      rows[row].length !== rows[row - 1].length ||
      !isSubset(rows[row], rows[row - 1]) ||
      rows[row].some((column) => candidates[column].path),
  );
  const instance = instanceOf(
    whole.costs,
    distinct.map((row) => rows[row]),
    whole.demands.slice(0, distinct.length),
  );

  const tests = distinct.map((row) => {
    const view = new Viewpoint(pieces[elements[row].piece].corners, elements[row].span);
    return (a: number, b: number, c: number) =>
      view.dilution(candidates[a], candidates[b], candidates[c], maxDilution) <= maxDilution;
  });
  const random = new Random(0, "witness");
  const witnesses = instance.rows.map((columns, row) => findTriple(columns, tests[row], random));

  const rule: Rule = {
    witness: (row) => witnesses[row],
    shortfall(row, members) {
      if (witnesses[row].length === 0 || someTriple(members, tests[row])) return 0;
      return Math.max(1, 3 - members.length);
    },
  };
  return { instance, rule };
}

function findTriple(columns: Int32Array, good: (a: number, b: number, c: number) => boolean, random: Random): number[] {
  let found: number[] = [];
  const keep = (a: number, b: number, c: number): boolean => good(a, b, c) && (found = [a, b, c]).length > 0;
  const any = (): number => columns[random.below(columns.length)];
  if (columns.length <= EXHAUSTIVE_CANDIDATES) someTriple(columns, keep);
  else for (let tries = 0; tries < RANDOM_TRIPLES && found.length === 0; tries++) keep(any(), any(), any());
  return found;
}
