import { readFileSync } from "node:fs";
import { InputError, messageOf } from "../../base/errors.js";
import type { Point, Sensor, Track, Warn } from "../../base/model.js";
import type { ReadOptions } from "./options.js";

export interface Update {
  op: "add" | "move" | "remove";
  id: string;
  x?: number;
  y?: number;
  line: number;
}

export interface Reading {
  t: number;
  node: string;
  target: string;
  rssi: number;
  x?: number;
  y?: number;
}

export function readText(file: string): string {
  try {
    return readFileSync(file, "utf8").replace(/^\uFEFF/, "");
  } catch (error) {
    throw new InputError(`${file}: cannot be read: ${messageOf(error)}`);
  }
}

type Row = Partial<Omit<Sensor & Reading & Update, "x" | "y">> & { x: number; y: number };

function rows(file: string, order: string[], options: ReadOptions): Row[] {
  let names = Array.isArray(options.columns) ? options.columns : order;
  const found: Row[] = [];
  readText(file)
    .split("\n")
    .forEach((text, at) => {
      const cells = text.trim().split(/\s*,\s*|\s+/);
      if (cells[0] === "") return;
      if (cells.includes("x") || cells.includes("rssi")) return void (names = cells);
      const row: Record<string, string | number> = { line: at + 1, id: String(found.length + 1) };
      names.forEach((name, i) => {
        if (!cells[i]) return;
        row[name] = /^(id|op|node|target|mac)$/.test(name) ? cells[i].replace(/\.0$/, "") : Number(cells[i]);
        if (Number.isNaN(row[name])) throw new InputError(`${file}, line ${at + 1}: ${name} is not a number`);
      });
      found.push(row as unknown as Row);
    });
  return found;
}

/** The files of one run, which share one projection. */
export class Inputs {
  readonly geographic: boolean = false;
  /** Longitude and latitude of x = 0, y = 0, once a geographic file has been read. */
  readonly origin: Point | undefined;

  constructor(readonly warn: Warn) {}

  nodes(file: string, options: ReadOptions = {}): { sensors: Sensor[]; radioRange?: number } {
    const all = rows(file, ["id", "x", "y"], options);
    return { sensors: all.map(({ id, x, y = 0, z, range, weight }) => ({ id: id!, x, y, z, range, weight })) };
  }

  targets(file: string, options: ReadOptions = {}): Track[] {
    const { timeScale = 1, offset = [0, 0] } = options;
    const tracks = new Map<string, Track>();
    for (const { t, id, x, y = 0 } of rows(file, ["t", "id", "x", "y"], options).sort((a, b) => a.t! - b.t!)) {
      if (!tracks.has(id!)) tracks.set(id!, { id: id!, path: [] });
      tracks.get(id!)!.path.push([t! * timeScale, x + offset[0], y + offset[1]]);
    }
    return [...tracks.values()];
  }

  points(file: string, options: ReadOptions = {}): Point[] {
    return rows(file, ["x", "y"], options).map(({ x, y = 0 }) => [x, y]);
  }

  polygon(file: string, options: ReadOptions = {}): Point[] {
    return this.area(file, options)[0];
  }

  area(file: string, options: ReadOptions = {}): Point[][] {
    if (!/json$/.test(file)) return [this.points(file, options)];
    const value = JSON.parse(readText(file));
    const rings: Point[][] = ((value.features?.[0] ?? value).geometry ?? value).coordinates;
    return rings.map((ring) => ring.slice(0, -1));
  }

  updates(file: string, options: ReadOptions = {}): Update[] {
    return rows(file, ["op", "id", "x", "y"], options) as Update[];
  }

  readings(file: string, options: ReadOptions = {}): Reading[] {
    return rows(file, ["t", "node", "target", "rssi"], options) as Reading[];
  }

  toMetres(point: readonly number[]): Point {
    return [point[0], point[1]];
  }

  toSource(point: readonly number[]): Point {
    return [point[0], point[1]];
  }
}
