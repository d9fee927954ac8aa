// npm runs this before it packs, when it installs from git, and when a project links to this folder.
import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";

// A packed copy is already built, and has no build scripts.
if (existsSync("scripts/build.js")) {
  // A fresh clone needs its own packages, whatever the command that led here was asked to do.
  const env = { ...process.env, npm_config_global: "false", npm_config_dry_run: "false", npm_config_prefix: undefined };
  execFileSync(process.execPath, ["scripts/setup.js"], { stdio: [0, 2, 2], env });
  execFileSync(process.execPath, ["scripts/build.js", "--types"], { stdio: [0, 2, 2] });
}
