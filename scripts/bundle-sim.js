// Finding and loading some 300 small files is most of a short run's time, so `picket sim` is built as a few.
import { readFileSync } from "node:fs";
import { basename, dirname, resolve } from "node:path";
import { build } from "esbuild";

/** The packages that come in many files. Their licences travel with the copy. */
const BUNDLED = ["zod", "yaml", "flatbush", "flatqueue", "delaunator", "robust-predicates"];

/** @type {import("esbuild").Plugin} */
const trim = {
  name: "trim",
  setup({ onResolve, onLoad }) {
    // Half of zod is messages in other languages.
    onLoad({ filter: /zod.v4.locales.index\.js$/ }, () => ({ contents: `export { default as en } from "./en.js";` }));
    // main.js knows errors by their class, and paths.js finds the package by its own place.
    onResolve({ filter: /\/(errors|paths)\.js$/ }, ({ path, resolveDir }) =>
      dirname(resolve(resolveDir, path)) === resolve("base")
        ? { path: `../../base/${basename(path)}`, external: true }
        : undefined,
    );
    onResolve({ filter: /^[^.]/ }, ({ path }) => (BUNDLED.includes(path) ? undefined : { path, external: true }));
  },
};

/** @type {() => Promise<{ path: string, text: string }[]>} */
export async function bundleSim() {
  const { outputFiles } = await build({
    entryPoints: { "commands/sim": "./cli/commands/sim.ts" },
    outdir: "dist/cli",
    chunkNames: "sim-parts/[name]-[hash]",
    bundle: true,
    splitting: true,
    minifySyntax: true,
    format: "esm",
    platform: "neutral",
    target: "node20",
    plugins: [trim],
    write: false,
  });
  const licences = BUNDLED.map((name) => `${name}\n\n${readFileSync(`node_modules/${name}/LICENSE`, "utf8")}`);
  return [...outputFiles, { path: "dist/cli/sim-parts/LICENSES.txt", text: licences.join("\n") }];
}
