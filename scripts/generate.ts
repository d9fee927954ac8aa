import { packagePath } from "../base/paths.js";
import { writeWhole } from "../base/write-whole.js";
import { generatedSources } from "../host/abi/generate.js";

for (const [path, text] of Object.entries(generatedSources())) writeWhole(packagePath(path), text);
