import { readFileSync } from "node:fs";
import { packagePath } from "../base/paths.js";
import { writeWhole } from "../base/write-whole.js";
import { generatedSources } from "../host/abi/generate.js";
import { SCENARIO_SCHEMA_FILE, scenarioJsonSchema } from "../io/scenario/json-schema.js";
import { DISSECTOR_FILE, withCurrentRecords } from "./dissector.js";

for (const [path, text] of Object.entries(generatedSources())) writeWhole(packagePath(path), text);
writeWhole(packagePath(SCENARIO_SCHEMA_FILE), scenarioJsonSchema());
writeWhole(packagePath(DISSECTOR_FILE), withCurrentRecords(readFileSync(packagePath(DISSECTOR_FILE), "utf8")));
