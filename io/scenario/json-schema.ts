import * as z from "zod";
import { scenarioSchema } from "./schema.js";

export const SCENARIO_SCHEMA_FILE = "schema/scenario.schema.json";

/** The scenario's JSON Schema, for editors. Draft 7 is the newest that they all support in full. */
export function scenarioJsonSchema(): string {
  const { $schema, ...rules } = z.toJSONSchema(scenarioSchema, { io: "input", target: "draft-7" });
  const $comment = "Version 1 of the scenario format. Written by `npm run generate`.";
  return `${JSON.stringify({ $schema, $comment, title: "Picket scenario", ...rules }, null, 2)}\n`;
}
