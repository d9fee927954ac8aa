// The barrier solvers as a node uses them: in f32, in slices, and in memory that the caller owns.
//
//   const problem = changetype<Problem<f32>>(memory.data(offsetof<Problem<f32>>()));
//   const workspace = memory.data(WORKSPACE_BYTES, 4);
//   ...fill in `problem`, its `movers` and its `vertices`: see problem.ts...
//   const solve = begin(problem, workspace);
//   while (!solve.step()) { ...return to the event loop whenever the slice is used up... }
//   if (solve.outcome == Outcome.Planned) { solve.locate(myIndex); drive to solve.x, solve.y }
//
// - The plan is a pure function of the problem, bit for bit. Nodes agree if they list the same movers in the same
//   order with the same values, so solve from the positions and weights as they were sent, one's own included.
// - The problem and its tables must not change until the last `locate`. To abandon a solve, call `begin` again.
// - Every number must be finite and every weight above 0. Lengths are in any one unit. f32 resolves a millimetre
//   up to 8 km from the origin.
// - A step costs about `moverCount` distances, or for `Shape.Points` one decision test. Some steps walk the
//   vertices once instead.
// - Circles and polygons are planned to within `epsilon` of the optimum; 0.001 is a good choice. Among plans with
//   the least dearest move, the others drive as little as they can.
import { Shape } from "../../records/movement";
import { Cover, coverBytes } from "./cover";
import { bytesFor, NONE, Workspace } from "./memory";
import { Problem } from "./problem";
import { beginSettling, settleNext } from "./settle";
import { Spacing, spacingBytes } from "./spacing";

export const MAX_MOVERS = 24;
/** The most barrier points. A polygon's vertices take no workspace. */
export const MAX_POINTS = 32;
/** `workspaceBytes` at those limits, as a constant for `memory.data`. */
export const WORKSPACE_BYTES = 1144;

export const enum Outcome {
  Working,
  Planned,
  /** No movers, a barrier of no length or unknown shape, a point out of range of the line, or too few sensors. */
  Impossible,
}

/** Equal spacing has one stage. Barrier points go through the others. */
const enum Stage {
  Spacing,
  Sorting,
  Bisecting,
  Tallying,
  Settling,
}

// Floats that are not negative sort as their bits do, so bisecting the bits finds the least float that passes a test.
/** Just below the bits of 0. */
const BELOW_ANY_COST_BITS = -1;
/** Just above the bits of 2^60, which is beyond any real cost. */
const ABOVE_ANY_COST_BITS = 0x5d800001;

/** A solve needs only one of the two solvers. */
export function workspaceBytes(moverCount: i32, pointCount: i32): i32 {
  const solverBytes = max(spacingBytes<f32>(moverCount), coverBytes<f32>(moverCount, pointCount));
  return <i32>(bytesFor<Workspace>() + bytesFor<Solve>() + solverBytes);
}

/** Starts a solve in the WORKSPACE_BYTES at `block`, which are aligned to 4 bytes and need not be clear. */
export function begin(problem: Problem<f32>, block: usize): Solve {
  assert(problem.moverCount <= MAX_MOVERS, "a larger barrier is planned at the base station");
  const workspace = Workspace.open(block, WORKSPACE_BYTES);
  const solve = workspace.record<Solve>();
  let possible = false;
  switch (problem.shape) {
    case Shape.Circle:
    case Shape.Polygon:
    case Shape.Segment:
      possible = solve.beginSpacing(problem, workspace);
      break;
    case Shape.Points:
      possible = solve.beginCover(problem, workspace);
      break;
    default:
      // The shape comes from a setting, which may have been written for a later firmware.
      break;
  }
  solve.outcome = possible ? Outcome.Working : Outcome.Impossible;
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
  /** Only the one that the shape calls for is set. */
  spacing: Spacing<f32>;
  cover: Cover<f32>;
  /** Of the highest limit that failed the decision test, and of the lowest that passed. */
  refusedBits: i32;
  acceptedBits: i32;

  beginSpacing(problem: Problem<f32>, workspace: Workspace): bool {
    this.stage = Stage.Spacing;
    this.spacing = workspace.record<Spacing<f32>>();
    return this.spacing.begin(problem, problem.moverCount, workspace);
  }

  beginCover(problem: Problem<f32>, workspace: Workspace): bool {
    assert(MAX_MOVERS <= <i32>i8.MAX_VALUE, "a sensor's index fits a byte");
    this.stage = Stage.Sorting;
    this.refusedBits = BELOW_ANY_COST_BITS;
    this.acceptedBits = ABOVE_ANY_COST_BITS;
    this.cover = workspace.record<Cover<f32>>();
    this.cover.begin(problem, workspace);
    return this.cover.firstOutOfRange() == NONE;
  }

  /** Does a bounded piece of work. True once `outcome` is known. */
  step(): bool {
    if (this.outcome != Outcome.Working) return true;
    switch (this.stage) {
      case Stage.Spacing:
        if (this.spacing.step()) {
          this.cost = this.spacing.cost;
          this.outcome = Outcome.Planned;
        }
        break;
      case Stage.Sorting:
        this.addNextStretch();
        break;
      case Stage.Bisecting:
        this.bisect();
        break;
      case Stage.Tallying:
        beginSettling<f32>(this.cover);
        this.stage = Stage.Settling;
        break;
      case Stage.Settling:
        if (settleNext<f32>(this.cover)) this.outcome = Outcome.Planned;
        break;
      default:
        assert(false, "every stage is listed");
    }
    return this.outcome != Outcome.Working;
  }

  /** Sets `x` and `y` to the post that the plan gives a mover. */
  locate(moverIndex: i32): void {
    assert(this.outcome == Outcome.Planned, "there is a plan");
    if (this.stage == Stage.Spacing) {
      const post = this.spacing.posts.table.at(this.spacing.postOf(moverIndex));
      this.x = post.x;
      this.y = post.y;
    } else {
      const problem = this.cover.problem;
      const place = this.cover.sensors.at(moverIndex).place;
      this.x = problem.lineX + place * problem.lineDx;
      this.y = problem.lineY + place * problem.lineDy;
    }
  }

  /** A selection sort: adds the stretch that ends first, of those that begin after the last one added. */
  private addNextStretch(): void {
    const cover = this.cover;
    const lastLow = cover.stretchCount > 0 ? cover.stretches.at(cover.stretchCount - 1).low : -f32.MAX_VALUE;
    let nextLow: f32 = 0;
    let nextHigh = f32.MAX_VALUE;
    for (let i = 0; i < cover.problem.vertexCount; i++) {
      const middle = cover.middleOf(i);
      const half = cover.halfLengthOf(i);
      if (middle - half > lastLow && middle + half < nextHigh) {
        nextLow = middle - half;
        nextHigh = middle + half;
      }
    }
    const found = nextHigh < f32.MAX_VALUE;
    if (found) cover.addStretch(nextLow, nextHigh);
    else this.stage = Stage.Bisecting;
  }

  /** Finds the least limit that passes the test, in 31 tests, then repeats that one for its plan. */
  private bisect(): void {
    const gap = this.acceptedBits - this.refusedBits;
    const bits = this.acceptedBits - gap / 2;
    this.cost = reinterpret<f32>(bits);
    const passes = this.cover.feasible(this.cost);
    if (gap > 1) {
      if (passes) this.acceptedBits = bits;
      else this.refusedBits = bits;
    } else if (passes) {
      this.stage = Stage.Tallying;
    } else {
      this.outcome = Outcome.Impossible;
    }
  }
}
