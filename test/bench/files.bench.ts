// Reads a million rows, and compares the time with that of only splitting them with csv-parse.
import { parse } from "csv-parse/sync";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Random } from "../../base/random.js";
import { Inputs } from "../../io/read/index.js";
import { target, timed } from "./measure.js";

const ROWS = 1_000_000;
const random = new Random(1);
const folder = mkdtempSync(join(tmpdir(), "picket-"));

function written(name: string, header: string, row: (i: number) => string): string {
  const file = join(folder, name);
  writeFileSync(file, `${header}\n${Array.from({ length: ROWS }, (_, i) => row(i)).join("\n")}\n`);
  return file;
}

const place = (size: number): string => [0, 1].map(() => random.between(0, size).toFixed(5)).join();
const stamp = (i: number): string => new Date(1.7e12 + 1000 * i).toISOString();

try {
  const nodes = written("nodes.csv", "id,x,y", (i) => `n${i},${place(1000)}`);
  const fixes = written("fixes.csv", "timestamp,id,lat,lon", (i) => `${stamp(i)},"tag ${i % 100}",${place(0.1)}`);
  const plain = timed(() => new Inputs(console.error).nodes(nodes).sensors.length).seconds;
  const dated = timed(() => new Inputs(console.error).targets(fixes).length).seconds;
  const [splitNodes, splitFixes] = [nodes, fixes].map((file) => timed(() => parse(readFileSync(file)).length).seconds);
  console.log(`nodes: ${plain.toFixed(1)} s; GPS fixes with dates and quotes: ${dated.toFixed(1)} s`);
  target("nodes, over csv-parse alone", plain / splitNodes, "<=", 1.5);
  target("GPS fixes, over csv-parse alone", dated / splitFixes, "<=", 2);
} finally {
  rmSync(folder, { recursive: true });
}
