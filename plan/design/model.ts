import Flatbush from "flatbush";
import { InputError } from "../../base/errors.js";
import { candidatesOf } from "./candidates.js";
import { transpose } from "./cover/instance.js";
import { cutProblem } from "./pieces.js";
import type { DesignProblem, Element, Piece, Placement } from "./problem.js";
import { isActive, Sight } from "./sight.js";
import { boxOf, sweepOf } from "./space.js";

/** A site as a covering problem: elements are its rows, and candidates its columns. */
export interface Model {
  pieces: Piece[];
  elements: Element[];
  /** Only those that cover something. */
  candidates: Placement[];
  /** For each element, the candidates that cover it, rising. */
  rows: Int32Array[];
}

const MOST_ENTRIES = 50_000_000;

export function modelOf(problem: DesignProblem): Model {
  const { pieces, elements } = cutProblem(problem);
  const covered = coverageFinder(pieces, elements, new Sight(problem.obstacles));
  const candidates: Placement[] = [];
  const columns: Int32Array[] = [];
  let entries = 0;
  for (const candidate of candidatesOf(problem, pieces)) {
    const column = covered(candidate);
    if (column.length === 0) continue;
    if ((entries += column.length) > MOST_ENTRIES) {
      throw new InputError("the problem is too large: raise pieceLength or interval, or use fewer sites");
    }
    candidates.push(candidate);
    columns.push(Int32Array.from(column));
  }
  return { pieces, elements, candidates, rows: transpose(columns, elements.length) };
}

/** Gives a function that lists the elements that a sensor covers. */
export function coverageFinder(
  pieces: readonly Piece[],
  elements: readonly Element[],
  sight: Sight,
): (sensor: Placement) => number[] {
  const index = new Flatbush(pieces.length);
  for (const { corners } of pieces) index.add(...boxOf(corners));
  index.finish();
  const elementsOf = pieces.map((): number[] => []);
  elements.forEach(({ piece }, element) => elementsOf[piece].push(element));

  // The schedules of one site come one after another, and share its view.
  let view = { key: "", elements: [] as number[] };
  return (sensor) => {
    const { at, range, path } = sensor;
    const key = `${at} ${range}`;
    if (path !== undefined || key !== view.key) {
      const box = boxOf(sweepOf(sensor, sensor.active), range);
      const near = sight.within(box);
      const inReach = index.search(...box);
      if (path !== undefined) {
        return inReach.flatMap((piece) =>
          elementsOf[piece].filter((element) => near.covers(sensor, pieces[piece].corners, elements[element].span)),
        );
      }
      const seen = inReach.filter((piece) => near.sees([at], range, pieces[piece].corners));
      view = { key, elements: seen.flatMap((piece) => elementsOf[piece]) };
    }
    return view.elements.filter((element) => isActive(sensor, elements[element].span));
  };
}
