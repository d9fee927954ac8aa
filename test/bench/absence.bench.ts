// How long the station can be away before reports are lost, and what a gateway's loss of power costs.
import { Random } from "../../base/random.js";
import type { ScenarioDocument } from "../../io/scenario/index.js";
import { wired } from "../station/live/wired.js";
import { overSeeds } from "../support/sim.js";

const QUIET: ScenarioDocument = {
  board: "microbit",
  nodes: { grid: { count: 30, spacing: 6 } },
  sensing: { range: 10, period: 0.5 },
  tracking: { k: 3 },
  gateway: "1",
};
const BUSY = { ...QUIET, targets: { randomWaypoint: { count: 2 } } };
const SITES = {
  "no target": QUIET,
  "two walkers": BUSY,
  "two walkers, several hops": { ...BUSY, radio: { model: "disk", range: 10 } },
};
const SEEDS = 3;

for (const [name, site] of Object.entries(SITES)) {
  const cells = [10, 30, 60, 120, 420, 1200].map((seconds) => {
    const runs = overSeeds(SEEDS, (seed) => {
      const { desk, line, pass, ledger } = wired({ ...site, seed } as ScenarioDocument);
      pass(120);
      line.away = true;
      pass(seconds);
      line.away = false;
      desk.restart();
      pass(180);
      return { ...ledger.audit(desk.reports, 100, 120 + seconds + 90), counted: desk.station.counts.missing };
    });
    const { lost, made, counted } = runs.reduce((worst, run) => (run.lost > worst.lost ? run : worst));
    return `  away ${seconds} s: ${lost} of ${made} lost, and ${counted} counted as missing; ${Math.max(...runs.map((run) => run.doubled))} doubled`;
  });
  console.log([`${name}, the worst of ${SEEDS} seeds`, ...cells].join("\n"));
}

for (let seed = 1; seed <= SEEDS; seed++) {
  const { rehearsal, desk, pass, ledger } = wired({ ...BUSY, seed });
  const random = new Random(seed, "power cuts");
  pass(120);
  for (let cut = 0; cut < 20; cut++) {
    rehearsal.intervene({ action: "kill", node: "1" });
    pass(5 * random.next());
    rehearsal.intervene({ action: "reboot", node: "1" });
    pass(60 + 10 * random.next());
  }
  const until = desk.now;
  pass(90);
  console.log(
    `twenty power cuts of the gateway, seed ${seed}: ${JSON.stringify(ledger.audit(desk.reports, 100, until))}`,
  );
}
