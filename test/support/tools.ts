import { accessSync, constants } from "node:fs";
import { delimiter, resolve } from "node:path";
import { test } from "vitest";
import { lackOf } from "./data.js";

export interface Tool {
  /** A program on the PATH or a full path, or several of which any one will do. */
  command: string | string[];
  /** The Debian packages that bring it. */
  packages: string;
}

export const CC: Tool = { command: "cc", packages: "gcc" };
export const ARM_GCC: Tool = { command: "arm-none-eabi-gcc", packages: "gcc-arm-none-eabi libnewlib-arm-none-eabi" };
export const QEMU: Tool = { command: "qemu-system-arm", packages: "qemu-system-arm" };

/** Where the tool is, if it is installed. */
export function toolPath({ command }: Tool): string | undefined {
  const folders = (process.env.PATH ?? "").split(delimiter);
  return [command]
    .flat()
    .flatMap((name) => folders.map((folder) => resolve(folder, name)))
    .find((file) => {
      try {
        accessSync(file, constants.X_OK);
        return true;
      } catch {
        return false;
      }
    });
}

/**
 * `test`, for a test that needs outside programs: `testWith(QEMU)("boots", () => ...)`. Where one is absent the
 * test is skipped, with the install line in its name; with PICKET_NO_SKIP=1, as in CI, it fails instead.
 */
export function testWith(...tools: Tool[]): (name: string, body: () => unknown) => void {
  const missing = tools.filter((tool) => !toolPath(tool));
  const cure = `sudo apt-get install ${missing.map((tool) => tool.packages).join(" ")}`;
  return (name, body) => {
    if (missing.length === 0) test(name, body);
    else if (process.env.PICKET_NO_SKIP !== "1") test.skip(`${name} (skipped; needs: ${cure})`, body);
    else {
      test(name, () => {
        throw new Error(`PICKET_NO_SKIP=1, and a tool is missing: ${cure}`);
      });
    }
  };
}

/** `test`, for a test that reads public data. Where a file is absent the test is skipped, with that file in its name. */
export function testWithData(...files: string[]): (name: string, body: () => unknown) => void {
  const lack = lackOf(...files);
  return (name, body) => (lack ? test.skip(`${name} (skipped; ${lack})`, body) : test(name, body));
}
