/** A board in place of a simulated node, checked at every event against the same module running here. */
import { messageOf } from "../../base/errors.js";
import { ActionKind, ACTIONS, type ActionSink, EventKind, type NodeEvent, type NodeRuntime } from "../abi/abi.js";
import type { Action, Outcome } from "../serial/session.js";

/** A board as the simulation sees it. Each call blocks; it gives undefined if the board is gone. */
export interface BlockingBoard {
  reset(): void;
  deliver(event: NodeEvent): Outcome | undefined;
}

export interface Difference {
  /** Counted from 1 among this node's events. */
  event: number;
  kind: string;
  nowUs: number;
  a: number;
  b: number;
  /** In hexadecimal. That of a setting is left out, as it may be the key. */
  data?: string;
  /** The actions of each side in words, and last any trap. */
  board: string[];
  simulated: string[];
}

type LocalOutcome = Omit<Outcome, "elapsedUs"> & { error?: unknown };

const hex = (data: Uint8Array): string => Buffer.from(data).toString("hex");

const nameIn = (kinds: Record<string, number>, kind: number): string =>
  Object.keys(kinds).find((name) => kinds[name] === kind) ?? `kind ${kind}`;

export const eventName = (kind: number): string => nameIn(EventKind, kind);

function describeAction({ kind, a, b, data }: Action): string {
  const name = nameIn(ActionKind, kind);
  const shape = ACTIONS[name as keyof typeof ACTIONS] ?? { scalars: ["a", "b"], data: true };
  const scalars = shape.scalars.map((scalar, i) => `${scalar} ${i === 0 ? a : b}`);
  return `${name}(${[...scalars, ...(shape.data ? [`data ${hex(data)}`] : [])].join(", ")})`;
}

const describe = ({ actions, trap }: LocalOutcome): string[] => [
  ...actions.map(describeAction),
  ...(trap === undefined ? [] : [`trap: ${trap}`]),
];

const sameAction = (p: Action, q: Action): boolean =>
  p.kind === q.kind && p.a === q.a && p.b === q.b && Buffer.compare(p.data, q.data) === 0;

/** Runtimes word their traps differently, so any two traps are the same. */
const sameOutcome = (p: LocalOutcome, q: LocalOutcome): boolean =>
  (p.trap === undefined) === (q.trap === undefined) &&
  p.actions.length === q.actions.length &&
  p.actions.every((action, i) => sameAction(action, q.actions[i]));

export function runLocally(runtime: NodeRuntime, event: NodeEvent): LocalOutcome {
  const actions: Action[] = [];
  try {
    runtime.deliver(event, (kind, a, b, data) => actions.push({ kind, a, b, data: Uint8Array.from(data) }));
    return { actions };
  } catch (error) {
    return { actions, trap: messageOf(error), error };
  }
}

/** It is the board's actions that reach the simulation; the twin's are only compared with them. */
export class LockStepRuntime implements NodeRuntime {
  difference?: Difference;
  private events = 0;

  constructor(
    private readonly board: BlockingBoard,
    private readonly twin: NodeRuntime,
  ) {}

  reset(): void {
    this.twin.reset();
    this.board.reset();
  }

  deliver(event: NodeEvent, act: ActionSink): void {
    const actual = this.difference ? undefined : this.board.deliver(event);
    if (!actual) return;
    this.events++;
    const expected = runLocally(this.twin, event);
    if (!sameOutcome(actual, expected)) {
      const { kind, nowUs, a, b, data } = event;
      this.difference = {
        ...{ event: this.events, kind: eventName(kind), nowUs: nowUs >>> 0, a, b },
        ...(kind !== EventKind.setting && { data: hex(data) }),
        ...{ board: describe(actual), simulated: describe(expected) },
      };
      return;
    }
    for (const { kind, a, b, data } of actual.actions) act(kind, a, b, data);
    if (expected.trap !== undefined) throw expected.error;
  }
}
