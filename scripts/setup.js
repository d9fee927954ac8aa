// Makes a fresh clone ready: installs the packages if any is missing, then builds what is out of date.
import { execFileSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

const { dependencies, devDependencies } = JSON.parse(readFileSync("package.json", "utf8"));
if (Object.keys({ ...dependencies, ...devDependencies }).some((name) => !existsSync(`node_modules/${name}`))) {
  // as-pect puts an old npm on the PATH of scripts, so call the one that is running this script.
  const npm = process.env.npm_execpath;
  const install = ["ci", "--include=dev", "--ignore-scripts"];
  execFileSync(npm ? process.execPath : "npm", npm ? [npm, ...install] : install, { stdio: [0, 2, 2] });
}
execFileSync(process.execPath, ["scripts/build.js"], { stdio: "inherit" });
