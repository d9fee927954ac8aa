// A scenario as the description of a real site.
import { InputError } from "../../base/errors.js";
import { type Board, loadBoard } from "../../host/board/boards.js";
import { hasFigures } from "../../host/board/spec.js";
import { radioFigures } from "../../plan/radio.js";
import { deploymentOf } from "../../sim/deployment.js";
import type { Radio, Scenario } from "../../sim/scenario.js";
import type { Deployment } from "../../station/deployment.js";
import { rangeText, warnOfCutOff } from "../../station/network/cut-off.js";
import { boardSpec, onBoard } from "./board.js";
import { loadPlan, type Plan, type ScenarioOptions } from "./index.js";
import { radio } from "./radio.js";

export function loadSitePlan(file: string, { seed, set, warn }: ScenarioOptions = {}): Plan {
  const plan = loadPlan(file, { seed, set, warn });
  const { scenario } = plan;
  // A seed that is left open is chosen anew at each reading, and each board would belong to another layout.
  if ("random" in scenario.nodes && loadPlan(file, { seed, set }).scenario.seed !== scenario.seed) {
    throw new InputError(`${file}: seed: is needed to place random nodes the same way for every board`);
  }
  return plan;
}

/** A real site has path loss, whatever the scenario's model. */
function withPathLoss(scenario: Scenario): Scenario {
  const planned = scenario.radio;
  if (planned.model === "ieee802154") return scenario;
  const kept = planned.model === "trace" && { channel: planned.channel, noiseFloor: planned.noiseFloor };
  return { ...scenario, radio: radio.parse({ model: "ieee802154", ...kept }) as Radio };
}

/** What this board's nodes are to be told. It warns if the scenario was planned for anything else. */
export function deploymentFor(plan: Plan, board: Board): Deployment {
  const { context } = plan;
  const { warn } = context.inputs;
  // Only the simulator plays hostile radios, so here it is enough that there are some.
  // The places as written are the survey of a real site, which has its own error.
  const scenario = { ...plan.scenario, hostile: plan.scenario.hostile && [], surveyError: 0 };
  const planned = plan.board && loadBoard(plan.board.source);
  const isPlanned = planned?.folder === board.folder;
  const { model } = scenario.radio;
  if (planned && !isPlanned) warn(`${scenario.name} is for ${planned.name}, and this is ${board.name}`);
  if (scenario.barrier) warn(`${board.name} has no motor, so its nodes will not drive to the barrier`);
  if (!hasFigures(board)) {
    if (model !== "ieee802154" && model !== "trace")
      warn(`the radio is ${model}, which no board has: they get the timings of ieee802154`);
    return deploymentOf(withPathLoss(scenario));
  }

  const spec = boardSpec({ source: board.folder }, context);
  const real = onBoard(withPathLoss(scenario), spec, context);
  if (model === "trace") {
    // Neither a range nor who is cut off follows from the nodes' places.
    warn(`${scenario.name} was planned on a trace: ${board.name} gets its channel, and may find other links`);
    return deploymentOf(real);
  }
  const range = radioFigures(real.radio).goodRange;
  let simulated = real;
  if (!isPlanned || model !== "ieee802154") {
    const { sensitivityDbm, bitsPerSecond } = spec.radio;
    simulated =
      planned && hasFigures(planned)
        ? onBoard(scenario, boardSpec({ source: planned.folder }, context), context)
        : scenario;
    warn(
      `${scenario.name} was planned for another radio: ${planned && !isPlanned ? planned.name : model}, with good ` +
        `links to ${rangeText(radioFigures(simulated.radio).goodRange)}. ${board.name} sends ${bitsPerSecond / 1e6} ` +
        `Mbit/s, hears to ${sensitivityDbm} dBm, and has good links to ${rangeText(range)}. ` +
        `Simulate it with board: ${board.name}${model === "ieee802154" ? "" : " and radio.model: ieee802154"}`,
    );
  }
  const deployment = deploymentOf(isPlanned ? simulated : real);
  warnOfCutOff(deployment, range, warn);
  return deployment;
}
