import {
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  realpathSync,
  statSync,
  symlinkSync,
} from "node:fs";
import { basename, dirname, join, relative, resolve } from "node:path";
import * as z from "zod";
import { InputError, messageOf } from "../base/errors.js";
import { packagePath } from "../base/paths.js";
import { writeWhole } from "../base/write-whole.js";

const PACKAGE = "picket-wsn";
const TEMPLATE = packagePath("templates/project");
/** A folder that has its own keeps it. */
const OPTIONAL = [".gitignore", "README.md"];
const SCRIPTS = {
  start: "picket sim scenario.yaml --out out",
  test: "node --test test/alarm.test.mjs",
  build: "picket build --firmware assembly/main.ts --out firmware.wasm",
};

const names = z.record(z.string(), z.string()).optional();
const manifestSchema = z.looseObject({ scripts: names, dependencies: names, devDependencies: names });
type Manifest = z.output<typeof manifestSchema>;

/** Each file's name in a project, and where it comes from. npm would not pack a file called .gitignore. */
function templateFiles(): [name: string, source: string][] {
  return readdirSync(TEMPLATE, { recursive: true, encoding: "utf8" })
    .filter((name) => statSync(join(TEMPLATE, name)).isFile())
    .sort()
    .map((name) => [name === "gitignore" ? ".gitignore" : name, join(TEMPLATE, name)]);
}

function readManifest(folder: string): Manifest {
  const file = join(folder, "package.json");
  if (!existsSync(file)) {
    const name = basename(resolve(folder))
      .toLowerCase()
      .match(/[a-z0-9]+/g)
      ?.join("-");
    return { name: name ?? "firmware", version: "0.1.0", private: true };
  }
  try {
    const manifest = JSON.parse(readFileSync(file, "utf8").trimStart());
    manifestSchema.parse(manifest);
    return manifest;
  } catch (error) {
    throw new InputError(`${file}: ${error instanceof z.ZodError ? "is not a package's manifest" : messageOf(error)}`);
  }
}

/** Does what `npm install` would for a `file:` dependency, so the project works at once and offline. */
function linkPicket(folder: string): void {
  const link = (target: string, name: string, type: "junction" | "file"): void => {
    const path = join(folder, "node_modules", name);
    if (lstatSync(path, { throwIfNoEntry: false })) return;
    mkdirSync(dirname(path), { recursive: true });
    symlinkSync(target, path, type);
  };
  mkdirSync(join(folder, "node_modules"), { recursive: true });
  link(pathToPicket(join(folder, "node_modules")), PACKAGE, "junction");
  // On Windows a command is a pair of scripts, which `npm install` writes.
  if (process.platform !== "win32") link(`../${PACKAGE}/bin/picket.js`, ".bin/picket", "file");
}

function pathToPicket(from: string): string {
  return relative(realpathSync(from), packagePath()).replaceAll("\\", "/");
}

/** Makes a firmware project that depends on this copy of Picket. Returns the files written; none is overwritten. */
export function createProject(folder: string): string[] {
  const taken = (name: string): boolean => existsSync(join(folder, name));
  const files = templateFiles().filter(([name]) => !(OPTIONAL.includes(name) && taken(name)));
  const [inTheWay] = files.find(([name]) => taken(name)) ?? [];
  if (inTheWay) throw new InputError(`${join(folder, inTheWay)}: already exists; give \`picket init\` another folder`);

  const manifest = readManifest(folder);
  // `npm init` leaves a test script that only fails.
  const kept = Object.entries(manifest.scripts ?? {}).filter(([, script]) => !script.includes("no test specified"));
  manifest.scripts = { ...SCRIPTS, ...Object.fromEntries(kept) };
  try {
    mkdirSync(folder, { recursive: true });
    if (!manifest.dependencies?.[PACKAGE] && !manifest.devDependencies?.[PACKAGE]) {
      manifest.devDependencies = { ...manifest.devDependencies, [PACKAGE]: `file:${pathToPicket(folder)}` };
    }
    linkPicket(folder);
  } catch (error) {
    throw new InputError(`${folder}: cannot be written: ${messageOf(error)}`);
  }
  for (const [name, source] of files) writeWhole(join(folder, name), readFileSync(source));
  writeWhole(join(folder, "package.json"), `${JSON.stringify(manifest, null, 2)}\n`);
  return [...files.map(([name]) => name), "package.json"];
}
