import { Failure } from "../../base/errors.js";
import type { NodeEvent } from "../abi/abi.js";
import type { Link, LinkCounts } from "../serial/link.js";
import * as session from "../serial/session.js";
import { eventName } from "./lock-step.js";

/** Times are by the board's own clock. */
export interface EventCost {
  count: number;
  meanUs: number;
  maxUs: number;
}

export interface BoardReport {
  node: string;
  board: string;
  runtime: string;
  events: number;
  /** By kind of event. */
  costs: Record<string, EventCost>;
  /** Frames that arrived damaged are counted at both ends. */
  link: LinkCounts;
  /** The most that it used; absent if it could not be asked. */
  stackBytes?: number;
  heapBytes?: number;
}

/** A board that stands in for one node, and what it has cost so far. */
export class AttachedBoard {
  private readonly costs: Record<string, EventCost> = {};
  private usage?: session.Usage;

  constructor(
    readonly node: string,
    private readonly link: Link,
    private readonly greeting: session.Greeting,
  ) {}

  reset(): Promise<void> {
    return session.resetModule(this.link);
  }

  async deliver(event: NodeEvent): Promise<session.Outcome> {
    const outcome = await session.deliverEvent(this.link, event);
    const cost = (this.costs[eventName(event.kind)] ??= { count: 0, meanUs: 0, maxUs: 0 });
    cost.meanUs += (outcome.elapsedUs - cost.meanUs) / ++cost.count;
    cost.maxUs = Math.max(cost.maxUs, outcome.elapsedUs);
    return outcome;
  }

  /** Lets the board run by itself again. One that has gone is no error here: the run has already said so. */
  async release(): Promise<void> {
    try {
      this.usage = await session.askUsage(this.link);
      await session.release(this.link);
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
    }
  }

  report(): BoardReport {
    const { node, costs, usage } = this;
    const { board, runtime } = this.greeting;
    const { counts } = this.link;
    return {
      ...{ node, board, runtime, events: Object.values(costs).reduce((sum, { count }) => sum + count, 0), costs },
      link: { ...counts, damaged: counts.damaged + (usage?.damaged ?? 0) },
      ...(usage && { stackBytes: usage.stackBytes, heapBytes: usage.heapBytes }),
    };
  }
}
