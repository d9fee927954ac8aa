// Equal spacing on a circle, polygon or segment, by branch and bound on how far the posts have slid.
// The problem is that of Bhattacharya et al., "Optimal Movement of Mobile Sensors for Barrier Coverage of a Planar Region".
//
// Over a span of slides each cost has a linear lower bound. The cheapest assignment of linear costs is concave,
// so two assignments, one at each end, bound the sum over the whole span. The spans are halves of halves and are
// visited in order, so two integers stand in for a stack.
import { Shape } from "../../records/movement";
import { Assignment, assignmentBytes } from "./assignment";
import { bytesFor, Workspace } from "./memory";
import { Estimate, Posts, postsBytes } from "./posts";
import { onNode, Problem, roundoff } from "./problem";

/** Spans are measured in ticks. Sliding by one spacing brings each post to where the next was, so that is all. */
const TICKS_IN_SPACING = 1 << 30;
/** No span this short is halved: the floats could not tell the halves apart. */
const F32_SHORTEST_SPAN_TICKS = 1 << 12;
const F64_SHORTEST_SPAN_TICKS = 1;

export function spacingBytes<T>(moverCount: i32): usize {
  return bytesFor<Spacing<T>>() + postsBytes<T>(moverCount) + assignmentBytes<T>(moverCount);
}

function largestPowerOfTwoDividing(value: i32): i32 {
  return 1 << ctz(value);
}

@unmanaged
export class Spacing<T> {
  posts: Posts<T>;
  /** Rows are posts and columns are movers. */
  assignment: Assignment<T>;
  /** Of the best plan so far: its cost, and how far along the barrier its first post is. */
  cost: T;
  offset: T;
  /** No plan costs less, once the search has ended. A node does not keep it. */
  lowerBound: T;
  /** The most that the cost can change for each unit of slide. */
  slope: T;
  /** Costs closer than this differ only by rounding. */
  noise: T;
  /** A span that cannot go below this is dropped. */
  cutoff: T;
  /** The span in hand. */
  spanStartTicks: i32;
  spanTicks: i32;
  /** The search has ended, and the assignment in hand is the plan's. */
  concluding: bool;
  /** The posts stand where the assignment in hand needs them. */
  arranged: bool;

  /** With fewer posts than movers, the rest stay. False if there is no barrier or nobody to form it. */
  begin(problem: Problem<T>, postCount: i32, workspace: Workspace): bool {
    const posts = workspace.record<Posts<T>>();
    posts.init(problem, postCount, workspace);
    this.posts = posts;
    this.assignment = workspace.record<Assignment<T>>();
    this.assignment.init(problem.moverCount, postCount, workspace);
    const measurable = posts.spacing > 0 && posts.spacing < <T>Infinity;
    if (postCount < 1 || !measurable) return false;

    let slope: T = 0;
    for (let i = 0; i < problem.moverCount; i++) {
      const weight = problem.movers.at(i).weight;
      slope = problem.minimizeSum ? slope + weight : max<T>(slope, weight);
    }
    const corner = problem.vertices.at(0);
    this.slope = slope;
    this.noise = roundoff<T>() * slope * (posts.length + abs<T>(corner.x) + abs<T>(corner.y));
    this.cost = <T>Infinity;
    this.lowerBound = <T>Infinity;
    this.offset = 0;
    this.spanStartTicks = 0;
    this.spanTicks = TICKS_IN_SPACING;
    this.concluding = false;
    this.tryMiddle();
    return true;
  }

  /** Scans one row of an assignment, or moves the posts for the next. True when the plan is ready. */
  step(): bool {
    const posts = this.posts;
    const assignment = this.assignment;
    if (!this.arranged) {
      if (this.concluding) posts.slideTo(this.offset);
      else posts.arrange(this.middle, this.halfSpan);
      this.arranged = true;
      return false;
    }
    const solved = assignment.advance<Posts<T>>(posts);
    if (this.concluding) return solved;
    const exact = posts.estimate == Estimate.Exact;
    const hopeless = assignment.bottleneck && assignment.level > (exact ? this.cost : this.cutoff);
    if (!solved && !hopeless) return false;
    const value = assignment.bottleneck ? assignment.level : assignment.total<Posts<T>>(posts);
    if (exact) this.judgeMiddle(value);
    else this.judgeBound(value);
    return false;
  }

  /** The index of the post that a mover is given, or NONE. */
  postOf(moverIndex: i32): i32 {
    return this.assignment.rowOf(moverIndex);
  }

  private get halfSpan(): T {
    return this.posts.spacing * <T>this.spanTicks * <T>(0.5 / <f64>TICKS_IN_SPACING);
  }

  private get middle(): T {
    return this.posts.spacing * <T>this.spanStartTicks * <T>(1.0 / <f64>TICKS_IN_SPACING) + this.halfSpan;
  }

  /** Starts an assignment for the span in hand. For the dearest move, costs up to `level` are all good enough. */
  private examine(estimate: Estimate, level: T): void {
    this.arranged = false;
    this.posts.estimate = estimate;
    if (this.posts.problem.minimizeSum) this.assignment.startLeastSum();
    else this.assignment.startBottleneck(level);
  }

  private tryMiddle(): void {
    this.examine(Estimate.Exact, 0);
  }

  /** A sum needs a bound at each end of the span. One bound serves for the dearest move. */
  private boundSpan(): void {
    this.examine(this.posts.problem.minimizeSum ? Estimate.Backward : Estimate.Least, this.cutoff);
  }

  private judgeBound(bound: T): void {
    if (bound > this.cutoff) {
      this.noteBound(bound);
      if (this.posts.estimate == Estimate.Backward) this.examine(Estimate.Forward, this.cutoff);
      else this.nextSpan();
    } else {
      this.tryMiddle();
    }
  }

  /** The span could not be dropped, and its middle has this cost. */
  private judgeMiddle(cost: T): void {
    if (cost < this.cost) {
      this.cost = cost;
      this.offset = this.middle;
      this.cutoff = min<T>(cost / (this.posts.problem.epsilon + <T>1), cost - this.noise);
    }
    const canImprove = this.cost < <T>Infinity && this.cutoff > 0;
    if (this.posts.problem.shape == Shape.Segment) {
      this.conclude();
    } else if (!canImprove) {
      this.noteBound(0);
      this.conclude();
    } else if (this.spanTicks > (onNode<T>() ? F32_SHORTEST_SPAN_TICKS : F64_SHORTEST_SPAN_TICKS)) {
      this.spanTicks /= 2;
      this.boundSpan();
    } else {
      if (!onNode<T>()) this.noteBound(cost - this.slope * this.halfSpan);
      this.nextSpan();
    }
  }

  private noteBound(bound: T): void {
    if (!onNode<T>()) this.lowerBound = min<T>(this.lowerBound, bound);
  }

  /** Moves on to the longest span that starts where this one ends. */
  private nextSpan(): void {
    this.spanStartTicks += this.spanTicks;
    assert(this.spanStartTicks <= TICKS_IN_SPACING, "the spans tile one spacing");
    this.spanTicks = largestPowerOfTwoDividing(this.spanStartTicks);
    if (this.spanStartTicks == TICKS_IN_SPACING) this.conclude();
    else this.boundSpan();
  }

  /** Starts the last assignment. Of the plans whose dearest move is least, it finds the one with the least sum. */
  private conclude(): void {
    const posts = this.posts;
    this.concluding = true;
    if (!onNode<T>()) this.lowerBound = max<T>(min<T>(this.lowerBound, this.cost), 0);
    this.arranged = false;
    posts.estimate = Estimate.Exact;
    if (!posts.problem.minimizeSum) posts.cap = this.cost;
    this.assignment.startLeastSum();
  }
}
