// Builds dist/: the JavaScript, each WASM module whose sources changed, and with --types the declarations.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { build } from "esbuild";
import { bundleSim } from "./bundle-sim.js";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

/** @type {(folder: string, ending: string) => string[]} */
const filesUnder = (folder, ending) =>
  (existsSync(folder) ? readdirSync(folder, { recursive: true, encoding: "utf8" }) : [])
    .filter((name) => name.endsWith(ending))
    .map((name) => join(folder, name));

/** @type {(files: string[]) => string} */
const digest = (files) =>
  files
    .reduce((hash, file) => hash.update(existsSync(file) ? readFileSync(file) : ""), createHash("sha256"))
    .digest("hex");

/** The scripts and style sheets of report.html and of the station's page, which are bundled for a browser. */
const PAGES = [join("report", "page"), join("report", "live")];

async function buildScripts() {
  const sources = [
    "index.ts",
    ...["base", "host", "plan", "station", "sim", "io", "report", "sweep", "cli"].flatMap((part) =>
      filesUnder(part, ".ts"),
    ),
  ].filter((file) => !PAGES.includes(dirname(file)));
  const scripts = await build({
    entryPoints: sources,
    outdir: "dist",
    outbase: ".",
    format: "esm",
    target: "node20",
    write: false,
  });
  const pages = await build({
    entryPoints: PAGES.flatMap((folder) => [join(folder, "main.ts"), join(folder, "style.css")]),
    outdir: "dist",
    outbase: "report",
    bundle: true,
    minify: true,
    target: "es2022",
    write: false,
  });
  const outputs = [...scripts.outputFiles, ...pages.outputFiles, ...(await bundleSim())];
  const wanted = new Map(outputs.map(({ path, text }) => [relative(".", path), text]));
  for (const file of filesUnder("dist", ".js")) if (!wanted.has(file)) rmSync(file);
  // Unchanged files are left alone, so that a build does not disturb a command that is running.
  for (const [path, text] of wanted) {
    if (existsSync(path) && readFileSync(path, "utf8") === text) continue;
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text);
  }
}

/** @type {(entry: string, compiler: "compileFirmware" | "compilePlanner") => Promise<void>} */
async function buildModule(entry, compiler) {
  const name = join("dist/wasm", relative(compiler === "compileFirmware" ? "assembly/profiles" : "assembly", entry));
  const output = name.replace(/\.ts$/, ".wasm");
  const stamp = name.replace(/\.ts$/, ".inputs.json");
  if (existsSync(output) && existsSync(stamp)) {
    const last = JSON.parse(readFileSync(stamp, "utf8"));
    if (digest(last.inputs) === last.digest) return;
  }
  console.error(`compiling ${entry}`);
  const { bytes, sources } = await (await import(pathToFileURL("dist/host/module/compile.js").href))[compiler](entry);
  const inputs = [
    "host/module/compile.ts",
    "asconfig.transform.js",
    ...(compiler === "compileFirmware" ? filesUnder("assembly/transform", ".js") : []),
    ...sources.map((/** @type {string} */ file) => relative(".", file)),
  ];
  mkdirSync(dirname(output), { recursive: true });
  writeFileSync(output, bytes);
  writeFileSync(stamp, JSON.stringify({ inputs, digest: digest(inputs) }));
}

await buildScripts();
for (const entry of filesUnder("assembly/profiles", ".ts")) await buildModule(entry, "compileFirmware");
for (const entry of filesUnder("assembly/planners", ".ts")) await buildModule(entry, "compilePlanner");
if (process.argv.includes("--types")) {
  // Standard output stays empty: `npm pack` prints the archive's name there.
  execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", "-p", "tsconfig.types.json"], {
    stdio: [0, 2, 2],
  });
}
