// The barrier solvers as a node uses them: in f32, in slices, and in memory that the caller owns.
//
//   const problem = changetype<Problem<f32>>(memory.data(offsetof<Problem<f32>>()));
//   const workspace = memory.data(WORKSPACE_BYTES, 4);
//   ...fill in `problem`, its `movers` (12 bytes each) and its `vertices` (8 bytes each): see problem.ts...
//   const solve = begin(problem, workspace);
//   while (!solve.step()) { ...return to the event loop whenever the slice is used up... }
//   if (solve.outcome == Outcome.Planned) { solve.locate(myIndex); drive to solve.x, solve.y }
//
// - The plan is a pure function of the problem, bit for bit. Nodes agree if they list the same movers in the same
//   order with the same values, so solve from the positions and weights as they were sent, one's own included.
// - The problem and its tables must not change until the last `locate`. To abandon a solve, call `begin` again.
// - Every number must be finite and every weight above 0. Lengths are in any one unit. f32 resolves a millimetre
//   up to 8 km from the origin.
// - A step costs about `moverCount` distances, or for `Shape.Points` one decision test. Some steps also walk the
//   vertices once.
// - Circles and polygons are planned to within `epsilon` of the optimum; 0.001 is a good choice. Among plans with
//   the least dearest move, the others drive as little as they can.
import { behind } from "./memory";
import { Cover, coverBytes } from "./cover";
import { Problem, Shape } from "./problem";
import { beginSettling, settleNext } from "./settle";
import { Spacing, spacingBytes } from "./spacing";

export { Table } from "./memory";
export { Mover, Problem, Shape, Vertex } from "./problem";

export const MAX_MOVERS = 24;
/** The most barrier points. A polygon's vertices take no workspace. */
export const MAX_POINTS = 32;
/** `workspaceBytes` at those limits, as a constant for `memory.data`. */
export const WORKSPACE_BYTES = 1168;

export enum Outcome {
  Working,
  Planned,
  /** No movers, a barrier of no length, a point out of range of the line, or too few sensors for the points. */
  Impossible,
}

enum Stage {
  Spacing,
  Sorting,
  Bisecting,
  Settling,
}

/** Floats that are not negative sort as their bits do. These are the bits of a cost beyond any real one, 2^60. */
const UNBOUNDED = 0x5d800000;

export function workspaceBytes(moverCount: i32, pointCount: i32): i32 {
  return <i32>offsetof<Solve>() + max(spacingBytes<f32>(moverCount), coverBytes<f32>(moverCount, pointCount));
}

/** Starts a solve in `workspace`, which is aligned to 4 bytes and need not be clear. */
export function begin(problem: Problem<f32>, workspace: usize): Solve {
  const solve = changetype<Solve>(workspace);
  solve.outcome = Outcome.Working;
  if (problem.shape == Shape.Points) {
    solve.stage = Stage.Sorting;
    solve.refused = -1;
    solve.accepted = UNBOUNDED + 1;
    solve.cover.begin(problem);
  } else {
    solve.stage = Stage.Spacing;
    if (!solve.spacing.begin(problem, problem.moverCount)) solve.outcome = Outcome.Impossible;
  }
  return solve;
}

@unmanaged
export class Solve {
  outcome: Outcome;
  /** Of the finished plan: the dearest move or the sum, each move being weight times distance. */
  cost: f32;
  /** What `locate` found. */
  x: f32;
  y: f32;
  stage: Stage;
  /** The bits of the highest limit that failed the decision test, and of the lowest that passed. */
  refused: i32;
  accepted: i32;

  get spacing(): Spacing<f32> {
    return changetype<Spacing<f32>>(behind<Solve>(changetype<usize>(this)));
  }

  get cover(): Cover<f32> {
    return changetype<Cover<f32>>(behind<Solve>(changetype<usize>(this)));
  }

  /** Does a bounded piece of work. True once `outcome` is known. */
  step(): bool {
    if (this.outcome != Outcome.Working) return true;
    if (this.stage == Stage.Sorting) this.addNextPoint();
    else if (this.stage == Stage.Bisecting) this.bisect();
    else if (this.stage == Stage.Settling) {
      if (settleNext<f32>(this.cover)) this.outcome = Outcome.Planned;
    } else if (this.spacing.step()) {
      this.cost = this.spacing.cost;
      this.outcome = Outcome.Planned;
    }
    return this.outcome != Outcome.Working;
  }

  /** Sets `x` and `y` to where the plan sends a mover. */
  locate(moverIndex: i32): void {
    if (this.stage == Stage.Spacing) {
      const slot = this.spacing.slots.table.at(this.spacing.assignment.columns.at(moverIndex).row);
      this.x = slot.x;
      this.y = slot.y;
    } else {
      const problem = this.cover.problem;
      const place = this.cover.sliders.at(moverIndex).place;
      this.x = problem.lineX + place * problem.lineDx;
      this.y = problem.lineY + place * problem.lineDy;
    }
  }

  /** A selection sort: adds the stretch that ends first, of those that begin after the last one added. */
  private addNextPoint(): void {
    const cover = this.cover;
    const after = cover.stretchCount > 0 ? cover.stretches.at(cover.stretchCount - 1).low : -f32.MAX_VALUE;
    let low: f32 = 0;
    let high = f32.MAX_VALUE;
    for (let i = 0; i < cover.problem.vertexCount; i++) {
      if (!cover.measure(i)) this.outcome = Outcome.Impossible;
      if (cover.low > after && cover.high < high) {
        low = cover.low;
        high = cover.high;
      }
    }
    if (high < f32.MAX_VALUE) cover.add(low, high);
    else this.stage = Stage.Bisecting;
  }

  /** Finds the least float that passes the test, in 31 tests, then repeats that one for its plan. */
  private bisect(): void {
    const found = this.accepted - this.refused == 1;
    const bits = this.refused + ((this.accepted - this.refused + 1) >> 1);
    this.cost = reinterpret<f32>(bits);
    if (!this.cover.feasible(this.cost)) {
      this.refused = bits;
      if (found) this.outcome = Outcome.Impossible;
    } else if (found) {
      beginSettling<f32>(this.cover);
      this.stage = Stage.Settling;
    } else this.accepted = bits;
  }
}
