// Random interventions, checked against the test's own book of who is where, with no index and no cache.
import { expect } from "vitest";
import type { Point } from "../../../base/model.js";
import { Random } from "../../../base/random.js";
import { ABI, EventKind } from "../../../host/abi/abi.js";
import type { ScenarioDocument } from "../../../io/scenario/index.js";
import type { Rehearsal } from "../../../sim/live/rehearsal.js";
import { reacting, timer } from "../board/modules.js";
import { type Level, rehearseAt, type Test } from "./support.js";

const [SENSING_METRES, DISK_METRES] = [8, 12];
/** Places are in two yards, too far apart for any board's radio. */
const YARD_METRES = 16;
const YARDS_APART_METRES = 5000;

const sensing = reacting({ boot: "(call $sensor (i32.const 1))" });
const calling = reacting({
  boot: "(call $radio (i32.const 1))" + timer(1e5),
  timer: `(call $send (i32.const ${ABI.broadcast}) (i32.const 0) (i32.const 512) (i32.const 4))` + timer(1e5),
});

const NODES = ["a", "b", "c", "d"].map((id, i) => ({ id, x: 3 * i, y: 0 }));
const apart = (one: Point, other: Point): number => Math.hypot(one[0] - other[0], one[1] - other[1]);

class Book {
  readonly nodes = new Map<string, Point>(NODES.map(({ id, x, y }) => [id, [x, y]]));
  readonly targets = new Map<string, Point>();
  readonly dead = new Set<string>();
  private readonly random = new Random(7, "interventions");

  constructor(private readonly rehearsal: Rehearsal) {}

  get living(): [string, Point][] {
    return [...this.nodes].filter(([id]) => !this.dead.has(id));
  }

  /** A drag of three steps, or a node's death or revival. */
  meddle(): void {
    const { random, rehearsal } = this;
    const node = NODES[random.below(NODES.length)].id;
    const target = rehearsal.targetIds[random.below(rehearsal.targetIds.length)];
    const way = random.below(target ? 8 : 5);
    if (way === 0) {
      const [dead] = this.dead;
      rehearsal.intervene(dead ? { action: "reboot", node: dead } : { action: "kill", node });
      return void (dead ? this.dead.delete(dead) : this.dead.add(node));
    }
    for (let step = 0; step < 3; step++) {
      const [x, y] = [random.between(0, YARD_METRES), random.between(0, YARD_METRES)];
      const to: Point = [random.below(4) === 0 ? x + YARDS_APART_METRES : x, y];
      rehearsal.intervene({ action: "move", x: to[0], y, ...(way < 5 ? { node } : { target }) });
      if (way < 5) this.nodes.set(node, to);
      else this.targets.set(target, to);
      rehearsal.runUntil(rehearsal.seconds + 0.1);
    }
  }
}

export function interventionCases(level: Level, test: Test): void {
  const rounds = level === "images" ? 25 : 150;

  test("whoever is in range senses a target, wherever either is put", async () => {
    const targets: ScenarioDocument["targets"] = [
      {
        id: "ended",
        path: [
          [0, 1, 1],
          [1, 2, 2],
        ],
      },
      {
        id: "not begun",
        path: [
          [30, 1, 1],
          [31, 2, 2],
        ],
      },
      {
        id: "leaving",
        path: [
          [0, 900, 900],
          [1e5, 901, 900],
        ],
      },
    ];
    const site = { nodes: NODES, targets, sensing: { range: SENSING_METRES, period: 0.5 } };
    const rehearsal = await rehearseAt(level, site, sensing);
    const lastScans = new Map<string, Map<string, number>>();
    const scanTimes = new Map<string, number>();
    rehearsal.world.watch({
      event({ spec }, { kind, data }) {
        if (kind !== EventKind.scan) return;
        const words = new Int32Array(data.slice().buffer);
        const readings = new Map<string, number>();
        for (let at = 0; at < words.length; at += 2)
          readings.set(rehearsal.targetIds[(words[at] & 0xffff) - 1], words[at + 1]);
        expect(readings.size).toBe(words.length / 2);
        lastScans.set(spec.id, readings);
        scanTimes.set(spec.id, rehearsal.seconds);
      },
    });
    rehearsal.runUntil(3);
    expect(rehearsal.truth().targets.map(({ id }) => id)).toEqual(["leaving"]);
    const book = new Book(rehearsal);
    const checked = new Set<string>();
    for (let round = 0; round < rounds; round++) {
      book.meddle();
      rehearsal.runUntil(rehearsal.seconds + 1.6);
      for (const [target, there] of book.targets) {
        expect(rehearsal.truth().targets).toContainEqual({ id: target, x: there[0], y: there[1] });
        for (const [node, here] of book.living) {
          const [metres, reading] = [apart(here, there), lastScans.get(node)!.get(target)];
          // A board judges the range by whole decibels.
          if (level !== "instant" && Math.abs(metres / SENSING_METRES - 1) < 0.15) continue;
          expect(reading !== undefined, `${node} and ${target}, ${metres} m apart`).toBe(metres <= SENSING_METRES);
          checked.add(`${target} ${reading !== undefined}`);
          if (reading === undefined) continue;
          expect(rehearsal.seconds - scanTimes.get(node)!).toBeLessThan(0.7);
          const { rssiAt1m, exponent } = rehearsal.world.site.scenario.sensing;
          if (level === "instant") expect(reading).toBe(Math.round(1000 * metres));
          else
            expect(Math.abs(reading / 100 - rssiAt1m + 10 * exponent * Math.log10(Math.max(0.1, metres)))).toBeLessThan(
              1.5,
            );
        }
      }
    }
    expect(checked.size).toBe(2 * targets.length);
  });

  test("links follow the nodes, which are not told", async () => {
    const radio = level === "instant" ? ({ model: "disk", range: DISK_METRES } as const) : undefined;
    const rehearsal = await rehearseAt(level, { nodes: NODES, radio }, calling);
    const heard = new Set<string>();
    const kinds = new Set<number>();
    rehearsal.runUntil(2);
    rehearsal.world.watch({
      event({ spec }, { kind, a }) {
        kinds.add(kind);
        if (kind === EventKind.frame) heard.add(`${spec.id} hears ${NODES[(a & 0xffff) - 1].id}`);
      },
    });
    const book = new Book(rehearsal);
    for (let round = 0; round < rounds; round++) {
      book.meddle();
      rehearsal.runUntil(rehearsal.seconds + 0.05);
      heard.clear();
      rehearsal.runUntil(rehearsal.seconds + 1);
      const reach = level === "instant" ? DISK_METRES : 2 * YARD_METRES;
      const expected = book.living.flatMap(([one, here]) =>
        book.living.flatMap(([other, there]) =>
          one !== other && apart(here, there) <= reach ? `${one} hears ${other}` : [],
        ),
      );
      expect([...heard].sort()).toEqual(expected);
      expect(rehearsal.truth().nodes).toEqual(
        [...book.nodes].map(([id, [x, y]]) => ({ id, x, y, alive: !book.dead.has(id) })),
      );
    }
    expect(kinds).not.toContain(EventKind.command);
    expect(rehearsal.deployment.survey.nodes).toMatchObject(NODES);
  });

  test("a generated target is still sensed after what was drawn at the start", async () => {
    const targets = {
      gaussMarkov: {
        count: 1,
        step: 0.5,
        area: [
          [0, 0],
          [4, 4],
        ] as [Point, Point],
      },
    };
    const rehearsal = await rehearseAt(
      level,
      { duration: 1, nodes: [NODES[0]], targets, sensing: { period: 1 } },
      sensing,
    );
    rehearsal.runUntil(35);
    const values: number[] = [];
    rehearsal.world.watch({
      event: (_, { kind, data }) =>
        void (kind === EventKind.scan && values.push(new Int32Array(data.slice().buffer)[1])),
    });
    rehearsal.runUntil(45);
    expect(values.filter(Number.isFinite)).toHaveLength(10);
    expect(new Set(values).size).toBeGreaterThan(2);
  });

  test("a carrier tells its node where it is, also once it has been put elsewhere", async () => {
    const nodes: ScenarioDocument["nodes"] = [
      NODES[0],
      {
        id: "r",
        x: 0,
        y: 0,
        path: [
          [0, 0, 0],
          [100, 100, 0],
        ],
      },
    ];
    const rehearsal = await rehearseAt(level, { nodes, gateway: "a", tracking: { k: 3 } }, sensing);
    let toldMetres = NaN;
    rehearsal.world.watch({
      event(_, { kind, data }) {
        if (kind === EventKind.command) toldMetres = new Int32Array(data.slice(0, 4).buffer)[0] / 1000;
      },
    });
    rehearsal.runUntil(5.05);
    expect(toldMetres).toBe(5);
    rehearsal.intervene({ action: "move", node: "r", x: -20, y: 3 });
    rehearsal.runUntil(12);
    expect([toldMetres, rehearsal.truth().nodes[1]]).toEqual([-20, { id: "r", x: -20, y: 3, alive: true }]);
  });
}
