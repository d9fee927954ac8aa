// The energy checker's books of a radio that keeps a schedule.
import { describe, expect, it } from "vitest";
import { ABI, EventKind } from "../../../host/abi/abi.js";
import { makeScenario } from "../../../io/scenario/index.js";
import type { InstantNode } from "../../../sim/core/instant-node.js";
import { Trial } from "../../../sim/faults/trial.js";
import { profile, scripted } from "../../support/sim.js";
import { looping } from "../board/modules.js";

const series = (startUs: number, periodUs: number, lengthUs: number) =>
  new Uint8Array(Uint32Array.of(startUs, periodUs, 0x8000, lengthUs, 500).buffer);

/** Two series that overlap and are replaced, spells of plain listening, and frames aimed well ahead. */
const scheduling = scripted((_id, { kind, nowUs, a }, act) => {
  if (kind === EventKind.boot) act.windows(1, 0, series(nowUs - 12_345, 70_000, 9000));
  if (kind === EventKind.boot || kind === EventKind.sent) act.timer(100_000 + (a & 0xfff));
  if (kind !== EventKind.timer) return;
  act.windows(0, 0, series(nowUs - 1000, 50_000, 4000));
  act.radio(Number(nowUs % 7 === 0));
  act.aim(nowUs + 300_000, nowUs % 2 ? 0 : 5000);
  act.send(ABI.broadcast, 0, new Uint8Array(10));
});

function violationWith(tamper: (node: InstantNode) => void) {
  const scenario = makeScenario({
    seed: 1,
    duration: 20,
    nodes: { grid: { count: 3, spacing: 5 } },
    clock: { driftPpm: 5000, start: 4290 },
    faults: [{ at: 9, reboot: "2" }],
  });
  const trial = new Trial(scenario, profile("full"), scheduling);
  for (const node of trial.simulation.world.nodes) tamper(node as InstantNode);
  return trial.judge().then(({ violation }) => violation?.message);
}

describe("the energy checker", () => {
  it("agrees with a host that keeps the schedule", async () => {
    expect(await violationWith(() => {})).toBeUndefined();
  });

  it("catches a host that does not bill for windows", async () => {
    expect(await violationWith(({ mac }) => (mac.keepWindows = () => {}))).toMatch(/radio on is .* should be >=/);
  });

  it("catches a host that keeps the radio on while an aimed frame waits", async () => {
    const listenWhileAiming = ({ mac }: InstantNode): void => {
      const aim = mac.aim.bind(mac);
      mac.aim = (startUs, trainUs) => {
        aim(startUs, trainUs);
        mac.listen(true);
      };
    };
    expect(await violationWith(listenWhileAiming)).toMatch(/radio on is .* should be <=/);
  });
});

it("a board that its watchdog restarts fails its trial", async () => {
  const scenario = makeScenario({ seed: 1, duration: 30, board: "microbit", nodes: [{ id: "1", x: 0, y: 0 }] });
  const { violation } = await new Trial(scenario, looping()).judge();
  expect(violation).toMatchObject({ checker: "trap", message: "node 1 restarted itself" });
});
