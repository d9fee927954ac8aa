import type { Point, Sensor } from "../../../base/model.js";
import type { Barrier } from "../../../plan/barrier/index.js";
import type { Objective } from "./oracles.js";

const [PROBLEM, MOVERS, VERTICES, WORKSPACE] = [256, 512, 1024, 4096];
const DIRT = 0xff;
const PLANNED = 1;

/** Drives node-firmware.ts, in a workspace full of rubbish, and checks that nothing beyond it is written. */
export class NodeSolver {
  readonly exports: Record<string, (...values: number[]) => number>;
  private readonly buffer: ArrayBuffer;

  constructor(bytes: Uint8Array) {
    const { exports } = new WebAssembly.Instance(new WebAssembly.Module(bytes as BufferSource));
    this.exports = exports as never;
    this.buffer = (exports.memory as WebAssembly.Memory).buffer;
  }

  solve(sensors: Sensor[], barrier: Barrier, minimize: Objective, range = 0) {
    const [words, floats] = [new Int32Array(this.buffer), new Float32Array(this.buffer)];
    const [name, numbers] = Object.entries(barrier)[0] as [string, number[] | Point[]];
    const vertices = numbers.flat();
    const radius = name === "circle" ? vertices.pop()! : range;
    floats.set(
      sensors.flatMap(({ x, y, weight = 1 }) => [x, y, weight]),
      MOVERS / 4,
    );
    floats.set(vertices, VERTICES / 4);
    words.set([MOVERS, sensors.length, VERTICES, vertices.length / 2], PROBLEM / 4);
    floats.set([radius, 0.001, 0, 0, 1, 0], PROBLEM / 4 + 4);
    words.set([["circle", "polygon", "segment", "points"].indexOf(name), Number(minimize === "sum")], PROBLEM / 4 + 10);
    const dirty = new Uint8Array(this.buffer, WORKSPACE, 2048).fill(DIRT);

    const solve = this.exports.start(PROBLEM, WORKSPACE);
    let steps = 1;
    while (!this.exports.step(solve)) steps++;
    if (dirty.subarray(this.exports.declaredBytes()).some((byte) => byte !== DIRT))
      throw new Error("workspace overrun");
    if (words[solve / 4] !== PLANNED) return undefined;
    const places = sensors.map((_, i): Point => {
      this.exports.locate(solve, i);
      return [floats[solve / 4 + 2], floats[solve / 4 + 3]];
    });
    return { cost: floats[solve / 4 + 1], places, steps };
  }
}
