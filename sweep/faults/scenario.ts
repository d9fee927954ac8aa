import { resolve } from "node:path";
import { Document, visit } from "yaml";
import { isProfile } from "../../host/module/bundled.js";
import { makeScenario, type ScenarioDocument } from "../../io/scenario/index.js";
import { trialDuration } from "../../sim/faults/trial.js";
import { drawScenario, type SearchFeature } from "./draw.js";

/** The scenario that a seed stands for, as a user would write it. */
export function documentFor(seed: number, features?: readonly SearchFeature[], loaded?: boolean): ScenarioDocument {
  const drawn = drawScenario(seed, features, loaded);
  return { version: 1, seed, duration: trialDuration(makeScenario(drawn)), ...drawn };
}

/** One line for each node, target and fault. */
export function scenarioText(seed: number, features: SearchFeature[], firmware: string, comment: string): string {
  const source = isProfile(firmware) ? firmware : resolve(firmware);
  const yaml = new Document({ firmware: source, ...documentFor(seed, features) }, { aliasDuplicateObjects: false });
  visit(yaml, { Map: (_key, map, parents) => void (map.flow = parents.length > 1) });
  yaml.commentBefore = ` ${comment}`;
  return yaml.toString({ lineWidth: 0 });
}
