import { describe, expect, it } from "vitest";
import { Random } from "../../../base/random.js";
import { decodeRecord, encodeRecord } from "../../../host/records/layout.js";
import { makeScenario } from "../../../io/scenario/index.js";
import { Simulation } from "../../../sim/simulation.js";
import { overSeeds } from "../../support/sim.js";
import { chain } from "./cases.js";
import { bodyOf, decodeBatch, HOP, Port, RECEIPT, type Report, Urgency } from "./frames.js";
import { CHILD, LEFT, Neighbourhood, NODE, reportOf, RIGHT } from "./neighbours.js";
import { openProbe, PROBE } from "./probe.js";

const HEADER_BYTES = 12;
/** Of the queue for the node's own reports, and by urgency for those of others. */
const [OWN_ROOM, RELAYED_ROOM] = [512, [448, 400, 352]];

type Entry = Pick<Report, "origin" | "tag" | "urgency" | "length">;

const bytesOf = (entries: Entry[]) => entries.reduce((sum, { length }) => sum + HEADER_BYTES + length, 0);
const entryOf = ({ origin, tag, urgency, length }: Entry): Entry => ({ origin, tag, urgency, length });

/** A node whose parent has no room, until `drain`, which gives what the node then sends. */
async function blocked() {
  const around = new Neighbourhood({}, { firmware: await openProbe(), heartbeats: false });
  around.beacon(LEFT, HOP);
  const block = () => (around.answer = () => ({ taken: 0 }));
  block();
  return {
    around,
    originate(urgency: number, tag: number): void {
      around.node.command(PROBE.originate.tag, encodeRecord(PROBE.originate, { urgency, tag }).data);
      around.pass(0.05);
    },
    drain(): Report[] {
      const taken: Report[] = [];
      around.answer = ({ reports }) => (taken.push(...reports), {});
      around.pass(10);
      block();
      return taken;
    },
  };
}

/** Reports of one tag are of one length, and come in the order of their making. */
class PlainQueue {
  entries: Entry[] = [];
  readonly seen = { replaced: 0, evicted: 0, refused: 0 };

  add(entry: Entry): boolean {
    const isOwn = entry.origin === NODE;
    const hasRoom = () => bytesOf([...this.entries, entry]) <= (isOwn ? OWN_ROOM : RELAYED_ROOM[entry.urgency]);
    const outdated = this.entries.find(
      ({ origin, tag, urgency }) => urgency === Urgency.state && origin === entry.origin && tag === entry.tag,
    );
    if (!hasRoom() && outdated) this.remove(outdated, "replaced");
    else {
      while (!hasRoom()) {
        const [least] = this.entries.toSorted((a, b) => b.urgency - a.urgency);
        if (!isOwn || least.urgency <= entry.urgency) {
          this.seen.refused++;
          return false;
        }
        this.remove(least, "evicted");
      }
    }
    this.entries.push(entry);
    return true;
  }

  drain(): Entry[] {
    return this.entries.splice(0).sort((a, b) => a.urgency - b.urgency);
  }

  private remove(entry: Entry, why: "replaced" | "evicted"): void {
    this.entries.splice(this.entries.indexOf(entry), 1);
    this.seen[why]++;
  }
}

describe("the queue", () => {
  it.each([1, 2, 3])("takes, drops and sends what a plain model does: seed %i", async (seed) => {
    const { around, originate, drain } = await blocked();
    const random = new Random(seed, "queue");
    const model = new PlainQueue();
    let sequence = 0;
    const draw = (origin: number): Entry => {
      const tag = 200 + random.below(12);
      return { origin, tag, urgency: tag % 3, length: origin === NODE ? PROBE.reportBytes : (7 * tag) % 20 };
    };
    for (let round = 0; round < 25; round++) {
      for (let steps = random.below(60); steps > 0; steps--) {
        if (random.below(2)) {
          const entry = draw(NODE);
          originate(entry.urgency, entry.tag);
          model.add(entry);
        } else {
          const origin = [CHILD, RIGHT][random.below(2)];
          // The first of a batch is the oldest.
          const entries = overSeeds(1 + random.below(3), () => draw(origin));
          const reports = entries.map((entry, i) => ({ ...entry, sequence: ++sequence, ageUs: 3 - i }));
          const refused = entries.findIndex((entry) => !model.add(entry));
          expect(around.offer(CHILD, reports)).toBe(refused < 0 ? entries.length : refused);
        }
      }
      expect(drain().map(entryOf)).toEqual(model.drain());
    }
    for (const [what, count] of Object.entries(model.seen)) expect(count, what).toBeGreaterThan(10);
  });

  const state = (sequence: number, more: Partial<Report> = {}) =>
    reportOf({ sequence, urgency: Urgency.state, ...more });
  const STATES_HELD = Math.floor(RELAYED_ROOM[Urgency.state] / HEADER_BYTES);

  it("keeps each state of a node while there is room, and then the newest", async () => {
    const { around, drain } = await blocked();
    const sequences = overSeeds(STATES_HELD + 5, (i) => i);
    for (const sequence of sequences) expect(around.offer(CHILD, [state(sequence)])).toBe(1);
    expect(drain().map(({ sequence }) => sequence)).toEqual(sequences.slice(5));
  });

  it("does not replace a state with an older one that comes later", async () => {
    const { around, drain } = await blocked();
    const sequences = overSeeds(STATES_HELD, (i) => i);
    for (const sequence of sequences) around.offer(CHILD, [state(sequence)]);
    expect(around.offer(CHILD, [state(100, { ageUs: 60e6 })])).toBe(0);
    expect(drain().map(({ sequence }) => sequence)).toEqual(sequences);
  });

  it("takes a refused report when it is offered again, and not for a copy", async () => {
    const { around, drain } = await blocked();
    let sequence = 1;
    while (around.offer(CHILD, [{ sequence }]) === 1) sequence++;
    expect(drain()).toHaveLength(sequence - 1);
    expect(around.offer(CHILD, [{ sequence }])).toBe(1);
    expect(drain()).toMatchObject([{ sequence }]);
  });
});

it("back-pressure loses nothing of a burst that is more than a relay can hold", async () => {
  const [EACH, SOURCES] = [24, 6];
  const scenario = makeScenario({ ...chain(2 + SOURCES), seed: 1, duration: 200, network: { heartbeat: 1800 } });
  const simulation = new Simulation(scenario, await openProbe());
  const { queue, nodes } = simulation.world;
  const alarm = encodeRecord(PROBE.originate, { urgency: Urgency.alarm, tag: 200 });
  queue.once(100e6, () =>
    nodes.slice(-SOURCES).forEach((node) => overSeeds(EACH, () => node.command(alarm.tag, alarm.data))),
  );
  let [arrived, refusals] = [0, 0];
  simulation.link.onCollected(({ tag }) => tag === 200 && arrived++);
  const offered = new Map<number, number>();
  simulation.world.watch({
    frame({ source, destination, payload }) {
      if (payload[0] === Port.collection) offered.set(source, decodeBatch(bodyOf(payload)).reports.length);
      if (payload[0] === Port.receipts && decodeRecord(RECEIPT, bodyOf(payload)).taken < offered.get(destination)!)
        refusals++;
    },
  });
  simulation.advance();
  expect(refusals).toBeGreaterThan(0);
  expect(arrived).toBe(EACH * SOURCES);
});
