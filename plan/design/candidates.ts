/** Everything that could be bought: the listed candidates, and each type at each site, range and start. */
import { InputError } from "../../base/errors.js";
import type { Waypoint } from "../../base/model.js";
import { blocks } from "../../base/obstacles.js";
import { cutRoute, intervalsOf } from "./pieces.js";
import type { DesignProblem, Piece, Placement, Position, SensorType, Span } from "./problem.js";
import { boxOf, pathAt, positionOf, toMillimetre } from "./space.js";

const MOST_CANDIDATES = 1_000_000;

function requireFew(count: number): void {
  if (count <= MOST_CANDIDATES) return;
  throw new InputError(`there would be over ${MOST_CANDIDATES} candidates: use fewer sites, ranges or starts`);
}

export function candidatesOf(problem: DesignProblem, pieces: readonly Piece[]): Placement[] {
  const { duration, obstacles = [], types = [] } = problem;
  const candidates = (problem.candidates ?? []).map(({ at, active = [0, duration], ...listed }): Placement => {
    if (listed.carrier === undefined) return { ...listed, active, at: positionOf(at!) };
    const path = pathOf(problem, listed.carrier, 0);
    return { ...listed, active, at: pathAt(path, active[0]), path };
  });
  const taken = new Set(candidates.map(({ id }) => id));
  const sites = types.some(isFixed) ? sitesOf(problem, pieces) : [];

  for (const type of types) {
    const { price, height = 0, carriers = [] } = type;
    const standing = (isFixed(type) ? sites : [])
      .map(([x, y, z]): Position => [x, y, z + height])
      .filter((at) => !blocks(obstacles, at, at));
    const riding = carriers.map((carrier) => ({ carrier, path: pathOf(problem, carrier, height) }));
    let serial = 0;
    const nextId = (): string => (taken.has(`${type.id}-${++serial}`) ? nextId() : `${type.id}-${serial}`);
    for (const range of new Set([type.range].flat())) {
      const schedules = schedulesOf(problem, lifeAt(type, range), type.starts);
      requireFew(candidates.length + schedules.length * (standing.length + riding.length));
      const common = { type: type.id, price, range, joules: type.battery?.joules };
      for (const at of standing) {
        for (const active of schedules) candidates.push({ id: nextId(), ...common, active, at });
      }
      for (const ride of riding) {
        for (const active of schedules) {
          candidates.push({ id: nextId(), ...common, active, at: pathAt(ride.path, active[0]), ...ride });
        }
      }
    }
  }
  return candidates;
}

function isFixed({ fixed, carriers = [] }: SensorType): boolean {
  return fixed ?? carriers.length === 0;
}

function lifeAt({ battery, range: ranges }: SensorType, range: number): number {
  if (battery === undefined) return Infinity;
  const { life, atRange = Math.min(...[ranges].flat()), exponent = 2 } = battery;
  return life * (atRange / range) ** exponent;
}

function schedulesOf(problem: DesignProblem, life: number, starts?: readonly number[]): Span[] {
  const { duration, routes = [], areas = [] } = problem;
  const times = starts ?? [...routes, ...areas].flatMap(({ during }) => intervalsOf(problem, during).map(([t]) => t));
  const schedules: Span[] = [];
  for (const start of [...new Set(times)].sort((a, b) => a - b)) {
    schedules.push([start, Math.min(duration, Number((start + life).toPrecision(14)))]);
    // This one lasts to the end, so a later start at the same place would only see less.
    if (schedules.at(-1)![1] === duration) break;
  }
  return schedules;
}

function pathOf({ carriers = [] }: DesignProblem, id: string, height: number): Waypoint[] {
  return carriers.find((carrier) => carrier.id === id)!.path.map(([t, x, y, z = 0]) => [t, x, y, z + height]);
}

function sitesOf(problem: DesignProblem, pieces: readonly Piece[]): Position[] {
  const ranges = problem.types!.filter(isFixed).flatMap(({ range }) => range);
  const { grid, beside, points = [] } = problem.sites ?? { grid: Math.min(...ranges) / 2 };
  const sites = new Map<string, Position>();
  const add = (site: Position): void => requireFew(sites.set(String(site), site).size);
  for (const point of points) add(positionOf(point));

  for (const route of beside ? (problem.routes ?? []) : []) {
    for (const [a, b] of cutRoute(route, beside!.spacing)) {
      const length = Math.hypot(b[0] - a[0], b[1] - a[1]);
      // A shaft has no left or right, so its rows go east and west.
      const [leftX, leftY] = length === 0 ? [1, 0] : [(a[1] - b[1]) / length, (b[0] - a[0]) / length];
      for (const offset of beside!.offsets) {
        for (const [x, y, z] of [a, b]) add([x + offset * leftX, y + offset * leftY, z].map(toMillimetre) as Position);
      }
    }
  }

  for (const { corners } of grid ? pieces : []) {
    const [left, bottom, right, top] = boxOf(corners, Math.max(...ranges)).map((edge) => edge / grid!);
    requireFew((right - left) * (top - bottom));
    for (let j = Math.ceil(bottom); j <= top; j++) {
      for (let i = Math.ceil(left); i <= right; i++) add([toMillimetre(i * grid!), toMillimetre(j * grid!), 0]);
    }
  }
  return [...sites.values()];
}
