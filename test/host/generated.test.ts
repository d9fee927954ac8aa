import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { packagePath } from "../../base/paths.js";
import { generatedSources } from "../../host/abi/generate.js";
import { RECORD_GROUPS } from "../../host/records/index.js";

test.each(Object.entries(generatedSources()))("%s is what `npm run generate` writes", (path, text) => {
  expect(readFileSync(packagePath(path), "utf8")).toBe(text);
});

test.each(["settings", "reports"] as const)("no two %s share a tag", (kind) => {
  const tags = Object.values(RECORD_GROUPS).flatMap((group) => Object.values(group[kind] ?? {}).map(({ tag }) => tag));
  expect(new Set(tags).size).toBe(tags.length);
});
