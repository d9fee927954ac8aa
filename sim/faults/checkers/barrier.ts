import type { Point } from "../../../base/model.js";
import { boxAround } from "../../../base/polygon.js";
import { decodeRecord } from "../../../host/records/layout.js";
import { movementRecords } from "../../../host/records/movement.js";
import { outlineOf, type SpacedBarrier } from "../../../plan/barrier/outline.js";
import { radioRangeOf } from "../../../station/barrier/settings.js";
import type { SimNode } from "../../core/node.js";
import type { World } from "../../core/world.js";
import { deploymentOf } from "../../deployment.js";
import { fenceOf } from "../../../plan/barrier/fence.js";
import type { Scenario } from "../../scenario.js";
import type { Goal } from "../recovery.js";
import { groupsOf } from "./groups.js";

const { plan, rollCall } = movementRecords.reports;
/** The solvers work in floats, and places are whole millimetres. */
const SLACK_METRES = 0.01;

/** How far a node may be from where it reckons that it is: six standard deviations of each of its errors. */
export function slipOf({ site, queue }: World, { body }: SimNode): number {
  const { motor, surveyError = 0, positioning } = site.scenario;
  return SLACK_METRES + 6 * (motor.error * body.driven(queue.seconds) + surveyError + (positioning?.error ?? 0));
}

/**
 * Three times over: a drive across the site, the silence that shows a death (two roll calls long), and a roll call.
 * The plan under way may be out of date, and so may the next, if its drive joins groups that could not hear each other.
 */
export function barrierSeconds(scenario: Scenario): number {
  const { barrier, motor, radio, survey } = deploymentOf(scenario);
  const { nodes } = survey;
  const { vertices, radius } = outlineOf(barrier!.shape as SpacedBarrier);
  const rim = vertices.flatMap(([x, y]) => [-radius, radius].map((by): Point => [x + by, y + by]));
  const [least, most] = boxAround([...nodes.map(({ x, y }): Point => [x, y]), ...rim]);
  const drive = Math.hypot(most[0] - least[0], most[1] - least[1]) / motor.speed;
  const rollCall = (3 * barrier!.pace * radio.slotUs * (nodes.length + 16) ** 2) / 1e6;
  return 3 * (drive + 3 * rollCall);
}

/** Nodes that can reach each other follow one plan and stand where it puts them; together they close the barrier. */
export function barrierGoal(world: World): Goal {
  const { site, queue } = world;
  const barrier = site.scenario.barrier!;
  const [outline, fence] = [outlineOf(barrier.shape as SpacedBarrier), fenceOf(barrier.shape)];
  const plans = new Map<SimNode, Record<keyof typeof plan.fields, number>>();
  world.watch({
    report(node, tag, data) {
      if (tag === plan.tag) plans.set(node, decodeRecord(plan, data));
      if (tag === rollCall.tag) plans.delete(node);
    },
    changed: (node) => node.alive || plans.delete(node),
  });
  const goalOf = (node: SimNode): Point => site.survey.fromMillimetres(plans.get(node)!.xMm, plans.get(node)!.yMm);

  function wrongWithNode(node: SimNode, first: SimNode): string | undefined {
    if (!plans.has(node)) return "has no plan";
    if (plans.get(node)!.digest !== plans.get(first)!.digest) return `and node ${first.spec.id} follow different plans`;
    const [here, goal] = [node.body.at(queue.seconds), goalOf(node)];
    const away = Math.hypot(here[0] - goal[0], here[1] - goal[1]);
    return away > slipOf(world, node) ? `is ${away.toFixed(2)} m from its place` : undefined;
  }

  /** A lone node keeps its last plan, and a dead node out of everybody's earshot cannot be missed. */
  function wrongWithWhole(group: SimNode[]): string | undefined {
    const range = outline.closingRange(group.length);
    if (group.length < 2 || 2 * range > radioRangeOf(site.deployment, barrier)) return undefined;
    const { members } = plans.get(group[0])!;
    if (members !== group.length) return `is planned for ${members} nodes, but ${group.length} are alive`;
    const covered = fence.covered(group.map((node) => [...goalOf(node), range + SLACK_METRES]));
    return covered < 1 ? `is not evenly spaced: a range of ${range.toFixed(2)} m does not close it` : undefined;
  }

  return {
    checker: "barrier",
    seconds: barrierSeconds(site.scenario),
    lapses: false,
    wrongs() {
      const groups = groupsOf(world);
      for (const group of groups) {
        for (const node of group) {
          const what = wrongWithNode(node, group[0]);
          if (what) return [[`node ${node.spec.id}`, what]];
        }
      }
      const what = groups.length === 1 && wrongWithWhole(groups[0]);
      return what ? [["the barrier", what]] : [];
    },
  };
}
