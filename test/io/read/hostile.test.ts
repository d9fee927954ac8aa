import { strToU8, unzipSync, zipSync } from "fflate";
import { truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { constants, deflateRawSync, gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { InputError } from "../../../base/errors.js";
import { Random } from "../../../base/random.js";
import { Inputs, readText } from "../../../io/read/index.js";
import { LIMITS } from "../../../io/read/limits.js";
import { scratch } from "../../support/cli.js";
import { KINDS, read, SAMPLES } from "./samples.js";

describe("a refusal names the limit", () => {
  const mebibyte = Buffer.alloc(2 ** 20, "0");

  test("on the size of a file", () => {
    const file = join(scratch({ big: "" }), "big");
    truncateSync(file, LIMITS.bytes + 1);
    expect(() => readText(file)).toThrow(/big: over the limit of 256 MiB/);
  });

  test("on gzip that unpacks to 8 GiB", () => {
    expect(() => read("nodes", Buffer.concat(Array(8192).fill(gzipSync(mebibyte))))).toThrow(/limit of 256 MiB/);
  });

  test("on a zip member that unpacks to 8 GiB and claims 8 MiB", () => {
    const block = deflateRawSync(mebibyte, { finishFlush: constants.Z_FULL_FLUSH });
    const zip = Buffer.from(zipSync({ "xl/workbook.xml": Buffer.concat(Array(8192).fill(block)) }, { level: 0 }));
    zip.writeUInt16LE(8, zip.lastIndexOf("PK\x01\x02") + 10);
    expect(() => read("nodes", zip)).toThrow(/limit of 256 MiB/);
  });

  test.each([
    ["JSON nesting", "[".repeat(1e5), /64 levels/],
    ["XML nesting", `<gpx>${"<a>".repeat(1e5)}`, /64 levels/],
    ["XML entities", '<!DOCTYPE gpx [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]><gpx>&b;</gpx>', /entities/],
    ["the length of a line", `x,y\n${",".repeat(2 ** 21)}`, /line 2: over the limit of 1048576 characters/],
    ["columns", "x,y,".repeat(1e4), /limit of 16384 columns/],
    ["rows", "1\n".repeat(2 * LIMITS.rows + 1), /limit of 5000000 rows/],
    ["values", `[0${",".repeat(LIMITS.values)}]`, /limit of 20000000 values/],
  ])("on %s", (_, content, message) => {
    expect(() => read("nodes", content)).toThrow(message);
  });
});

test("what is no text file is called by its name", () => {
  const folder = scratch();
  expect(() => readText(folder)).toThrow(/is a folder/);
  expect(() => readText(join(folder, "gone"))).toThrow(/gone: no such file/);
  expect(() => read("nodes", Buffer.from("d0cf11e0a1b11ae1", "hex"))).toThrow(/old .* Excel file/);
  expect(() => read("nodes", Buffer.alloc(100))).toThrow(/not a text file/);
  expect(() => read("nodes", gzipSync("a,1,2").subarray(0, 15))).toThrow(/damaged/);
});

const TOKENS = [
  ...'\n \t,;"#-.:[]{}<>/\0\xff',
  ..."null 1e999 1e308 -1e308 0 NaN x y t id lat [] {} [[]] 1,234 2024-02-30 10:00 __proto__ constructor".split(" "),
];

function mutate(text: string, random: Random): string {
  const pieces = text.match(/[\w.]+|[^]/g) ?? [];
  const any = () => random.below(pieces.length);
  const token = () => TOKENS[random.below(TOKENS.length)];
  const changes = [
    () => pieces.splice(any(), 1, token()),
    () => pieces.splice(any(), 0, token()),
    () => pieces.splice(any(), 1 + random.below(8)),
    () => pieces.splice(any(), 1, pieces[any()]),
    () => pieces.splice(any(), 0, ...pieces.slice(any()).slice(0, 20)),
    () => pieces.splice(any(), 1, String.fromCharCode(random.below(256))),
  ];
  for (let count = 1 + random.below(3); count > 0; count--) changes[random.below(changes.length)]();
  return pieces.join("");
}

/** Replaces values and keeps the syntax, which reaches further than broken JSON does. */
function mutateJson(text: string, random: Random): string {
  const values = [null, [], {}, [[]], [null], "", "x", 0, -1e308, true, { x: 1 }];
  return JSON.stringify(JSON.parse(text), (_, value) =>
    random.next() < 0.06 ? structuredClone(values[random.below(values.length)]) : value,
  );
}

function mutant(name: string, sample: string | Uint8Array, random: Random): Uint8Array {
  if (name.endsWith("json") && random.below(2)) return strToU8(mutateJson(sample as string, random));
  const changed = (bytes: string | Uint8Array) =>
    Buffer.from(mutate(Buffer.from(bytes).toString("latin1"), random), "latin1");
  if (typeof sample === "string" || random.below(3) === 0) return changed(sample);
  const parts = unzipSync(sample);
  const part = Object.keys(parts)[random.below(Object.keys(parts).length)];
  return zipSync({ ...parts, [part]: changed(parts[part]) }, { level: 0 });
}

const SEEDS = Number(process.env.FUZZ_SEEDS ?? 50);

test.each(Object.entries(SAMPLES))(
  "%s, damaged at random, gives sound values or a message that names it",
  (name, sample) => {
    const file = join(scratch(), name);
    let accepted = 0;
    for (let seed = 0; seed < SEEDS; seed++) {
      writeFileSync(file, mutant(name, sample, new Random(seed, name)));
      for (const kind of KINDS) {
        const replay = `seed ${seed}, as ${kind}`;
        let value;
        try {
          value = new Inputs(() => {})[kind](file);
        } catch (error) {
          if (!(error instanceof InputError && error.message.startsWith(file)))
            throw new Error(replay, { cause: error });
          continue;
        }
        accepted++;
        // JSON writes NaN, infinities and gaps in lists as null.
        expect(
          JSON.stringify(value, (_, item) => (typeof item === "string" ? "" : item)),
          replay,
        ).not.toContain("null");
        if ("sensors" in value) {
          expect(new Set(value.sensors.map(({ id }) => id)).size, replay).toBe(value.sensors.length);
        } else if (kind === "targets") {
          for (const { path } of value as ReturnType<Inputs["targets"]>) {
            expect(
              path.slice(1).every(([t], i) => t > path[i][0]),
              replay,
            ).toBe(true);
          }
        }
      }
    }
    expect(accepted).toBeGreaterThan(0);
  },
  500 * SEEDS,
);
