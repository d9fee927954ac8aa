import { dirname } from "node:path";
import type { DesignProblem } from "../../plan/design/index.js";
import { parseSource, validate } from "../document.js";
import { keyPath } from "../issues.js";
import { Inputs, readText } from "../read/index.js";
import { ScenarioContext } from "../scenario/context.js";
import { problemSchema, type WrittenProblem } from "./schema.js";
import { Shapes } from "./shapes.js";

export interface ProblemFile extends DesignProblem {
  simulation?: WrittenProblem["simulation"];
}

/** `nameOf` puts the file and line before a key of the problem, such as `routes[2].during`. */
type Check = (problem: DesignProblem, nameOf: (key: string) => string) => void;

/** Reads a YAML or JSON problem and the files that it names. `inputs` can turn the answer back into their coordinates. */
export function readProblem(file: string, inputs = new Inputs(() => {}), check?: Check): ProblemFile {
  const source = parseSource(readText(file), file);
  const written = validate(source, problemSchema);
  const shapes = new Shapes(new ScenarioContext(inputs, source, dirname(file)));

  // Files come first: if they are in degrees, so are the coordinates written in the problem.
  const { routes = [], areas = [], obstacles = [], carriers = [], sites, candidates, gateway } = written;
  const parts = {
    areas: areas.map(({ polygon }) => shapes.polygons(polygon)),
    routes: routes.map(({ points }) => shapes.lines(points)),
    obstacles: obstacles.map(({ polygon }) => shapes.polygons(polygon)),
    carriers: carriers.map(({ path }, i) => shapes.path(path, ["carriers", i, "path"])),
    sites: shapes.places(sites?.points ?? []),
  };
  const lists = {
    routes: routes.map((route, i) => numbered(parts.routes[i]().map((points) => ({ ...route, points })))),
    areas: areas.map((area, i) =>
      numbered(parts.areas[i]().map(([polygon, ...holes]) => ({ ...area, polygon, holes }))),
    ),
    obstacles: obstacles.map((obstacle, i) => parts.obstacles[i]().map(([polygon]) => ({ ...obstacle, polygon }))),
  };
  const problem: ProblemFile = {
    ...written,
    routes: lists.routes.flat(),
    areas: lists.areas.flat(),
    obstacles: lists.obstacles.flat(),
    carriers: carriers.map(({ id }, i) => ({ id, path: parts.carriers[i]() })),
    sites: sites && { ...sites, points: parts.sites() },
    candidates: candidates?.map((listed) => ({ ...listed, at: listed.at && shapes.toMetres(listed.at) })),
    gateway: gateway && shapes.toMetres(gateway),
  };

  // One entry of the file may have become several of the problem.
  const entries = new Map(
    Object.entries(lists).map(([name, list]) => [name, list.flatMap((made, i) => made.map(() => i))]),
  );
  check?.(problem, (key) => {
    const path = key.match(/\w+/g)!.map((step) => (/^\d/.test(step) ? Number(step) : step));
    if (typeof path[1] === "number") path[1] = entries.get(String(path[0]))?.[path[1]] ?? path[1];
    return `${source.placeOf(path)}: ${keyPath(path)}`;
  });
  return problem;
}

function numbered<Part extends { id: string }>(parts: Part[]): Part[] {
  return parts.length === 1 ? parts : parts.map((part, i) => ({ ...part, id: `${part.id}#${i + 1}` }));
}
