import { describe, expect } from "vitest";
import type { ScenarioDocument } from "../../../io/scenario/index.js";
import { ARM_GCC, testWith } from "../../support/tools.js";
import { reacting } from "../board/modules.js";
import { interventionCases } from "./intervention-cases.js";
import { linkCases } from "./link-cases.js";
import { LONE, rehearseAt } from "./support.js";

const test = testWith(ARM_GCC);

describe("the serial line of an image", () => linkCases("images", test));

describe("interventions among images", () => interventionCases("images", test));

test("a gateway's carrier is said to have lost its serial port", async () => {
  const warnings: string[] = [];
  const nodes: ScenarioDocument["nodes"] = [
    {
      id: "g",
      x: 0,
      y: 0,
      path: [
        [0, 0, 0],
        [9, 9, 0],
      ],
    },
  ];
  const rehearsal = await rehearseAt("images", { ...LONE, nodes, tracking: { k: 3 } }, reacting({}), (text) =>
    warnings.push(text),
  );
  rehearsal.runUntil(2);
  const { events } = rehearsal.world;
  rehearsal.runUntil(4);
  expect(rehearsal.world.events).toBe(events);
  expect(warnings).toContainEqual(expect.stringContaining("its carrier cannot tell it its place"));
});

test("an image's trap names its node and the time", async () => {
  const rehearsal = await rehearseAt("images", LONE, reacting({ boot: "(unreachable)" }));
  expect(() => rehearsal.runUntil(2)).toThrow(/node g stopped at \d\.\d+ s.*trapped/);
});
