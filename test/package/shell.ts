import { spawnSync } from "node:child_process";
import { delimiter } from "node:path";
import { expect } from "vitest";

/** As in a user's terminal: without the programs and the project settings that `npm test` hands down. */
const env = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^(npm_config_(local_prefix|legacy_peer_deps)|NODE_)/.test(name)),
  ),
  PATH: process.env
    .PATH!.split(delimiter)
    .filter((folder) => !folder.includes("node_modules"))
    .join(delimiter),
  npm_config_prefer_offline: "true",
  npm_config_audit: "false",
  npm_config_fund: "false",
  npm_config_update_notifier: "false",
  // If the command were missing, npx must not fetch someone else's of that name.
  npm_config_yes: "false",
};

/** Runs shell commands that must all succeed, and returns what they print. */
export function shell(commands: string, cwd: string): string {
  const { status, stdout, stderr } = spawnSync("sh", ["-ec", commands], { cwd, env, encoding: "utf8" });
  expect(status, `${commands}\n${stdout}${stderr}`).toBe(0);
  return stdout;
}
