// `npm run bench` runs every *.bench.ts here; `npm run bench -- NAME...` runs some. Each is its own process.
import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { packagePath } from "../../base/paths.js";

const known = readdirSync(packagePath("test/bench")).flatMap((file) => /^(.*)\.bench\.ts$/.exec(file)?.[1] ?? []);
const asked = process.argv.length > 2 ? process.argv.slice(2) : known;
const unknown = asked.filter((name) => !known.includes(name));
if (unknown.length > 0) {
  console.error(`no benchmark named ${unknown.join(", ")}; there are: ${known.join(", ")}`);
  process.exit(2);
}
for (const name of asked) {
  console.log(`\n## ${name}`);
  const file = packagePath("test/bench", `${name}.bench.ts`);
  if (spawnSync(process.execPath, [...process.execArgv, file], { stdio: "inherit" }).status !== 0) process.exitCode = 1;
}
