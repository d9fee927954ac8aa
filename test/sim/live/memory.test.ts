import { expect, test } from "vitest";
import { Random } from "../../../base/random.js";
import { Request } from "../../../host/serial/frames.js";
import type { ScenarioDocument } from "../../../io/scenario/index.js";
import { type Level, rehearseAt, Terminal } from "./support.js";

/** The entries of all arrays, maps and sets that can be reached from `root`, though not through closures. */
function entriesUnder(root: object): number {
  const seen = new Set([root]);
  let entries = 0;
  for (const one of seen) {
    if (ArrayBuffer.isView(one)) continue;
    const parts: unknown[] = one instanceof Map ? [...one].flat() : one instanceof Set ? [...one] : Object.values(one);
    entries += parts.length;
    for (const part of parts) if (typeof part === "object" && part) seen.add(part);
  }
  return entries;
}

const SITE: ScenarioDocument = {
  duration: 1,
  nodes: { grid: { count: 4, spacing: 6 } },
  targets: { gaussMarkov: { count: 2, step: 0.2 } },
  sensing: { period: 1 },
  tracking: { k: 3 },
  gateway: "1",
};

test.each<[Level, ScenarioDocument]>([
  ["instant", { ...SITE, barrier: { circle: [3, 3, 8] }, motor: { error: 0.05 }, positioning: { error: 0.2 } }],
  ["model", SITE],
])("at the level %s, nothing piles up while it is polled and meddled with", async (level, site) => {
  const rehearsal = await rehearseAt(level, site);
  const terminal = new Terminal(rehearsal);
  terminal.serial.onData = () => {};
  const random = new Random(1, "meddling");
  const entriesAt = (until: number): number => {
    for (let second = rehearsal.seconds + 1; second <= until; second++) {
      rehearsal.runUntil(second);
      terminal.send(Request.hello, second, new Uint8Array(8));
      const place = { x: random.between(0, 6), y: random.between(0, 6) };
      rehearsal.intervene({ action: "move", target: "t1", ...place });
      rehearsal.intervene({ action: "move", node: "2", ...place });
      rehearsal.intervene({ action: "reboot", node: "3" });
    }
    return entriesUnder(rehearsal);
  };
  const [early, late] = [entriesAt(101), entriesAt(1101)];
  expect(late - early).toBeLessThan(300);
});
