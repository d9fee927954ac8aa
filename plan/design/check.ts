import { InputError } from "../../base/errors.js";
import { requireSimplePolygon } from "../../base/polygon.js";
import type { DesignProblem, Span } from "./problem.js";

type Refuse = (key: string, cause: string) => never;

/** Refuses a problem whose parts do not fit together. Each message begins with the key at fault, as `nameOf` words it. */
export function checkProblem(problem: DesignProblem, nameOf = (key: string): string => key): void {
  const refuse: Refuse = (key, cause) => {
    throw new InputError(`${nameOf(key)}: ${cause}`);
  };
  const { duration, interval = duration, pieceLength } = problem;
  const { routes = [], areas = [], obstacles = [], carriers = [], types = [], candidates = [] } = problem;
  for (const [key, value] of Object.entries({ duration, interval, pieceLength })) {
    if (!(value > 0 && value < Infinity)) refuse(key, "must be a number above 0");
  }
  const { gatewayPrice = 0 } = problem;
  if (!(gatewayPrice >= 0 && gatewayPrice < Infinity)) refuse("gatewayPrice", "must be a number from 0");
  if (routes.length + areas.length === 0) refuse("routes", "there is nothing to watch: give routes or areas");
  if (types.length + candidates.length === 0) refuse("types", "there is nothing to buy: give types or candidates");
  for (const lists of [{ routes, areas }, { carriers }, { types }, { candidates }]) {
    requireDistinctIds(lists, refuse);
  }

  const requireSpan = (key: string, [from, until]: Span): void => {
    if (!(from >= 0 && from < until)) refuse(key, "must be [from, until], from 0 and rising");
    if (until > duration) refuse(key, `ends at ${until} s, after the duration of ${duration} s`);
  };
  const requireCarrier = (key: string, id: string): void => {
    if (!carriers.some((carrier) => carrier.id === id)) refuse(key, `there is no carrier "${id}"`);
  };

  for (const [name, list] of Object.entries({ routes, areas })) {
    list.forEach(({ during }, i) => {
      if (during?.length === 0) refuse(`${name}[${i}].during`, "is empty; leave it out to mean always");
      during?.forEach((span, j) => requireSpan(`${name}[${i}].during[${j}]`, span));
    });
  }
  for (const [name, list] of Object.entries({ areas, obstacles })) {
    list.forEach(({ polygon }, i) => requireSimplePolygon(polygon, nameOf(`${name}[${i}].polygon`)));
  }
  carriers.forEach(({ path }, i) => {
    const back = path.findIndex(([time], j) => j > 0 && time <= path[j - 1][0]);
    if (back >= 0) refuse(`carriers[${i}].path[${back}]`, "times must rise");
  });
  types.forEach((type, i) => {
    type.carriers?.forEach((id, j) => requireCarrier(`types[${i}].carriers[${j}]`, id));
    if (type.fixed === false && !type.carriers?.length)
      refuse(`types[${i}].fixed`, "is false, with no carriers to ride");
    const late = type.starts?.find((start) => start >= duration);
    if (late !== undefined) refuse(`types[${i}].starts`, `${late} s is not before the duration of ${duration} s`);
  });
  candidates.forEach(({ at, carrier, active }, i) => {
    if ((at === undefined) === (carrier === undefined)) refuse(`candidates[${i}]`, "needs one of at and carrier");
    if (carrier !== undefined) requireCarrier(`candidates[${i}].carrier`, carrier);
    if (active !== undefined) requireSpan(`candidates[${i}].active`, active);
  });
}

function requireDistinctIds(lists: Partial<Record<string, readonly { id: string }[]>>, refuse: Refuse): void {
  const seen = new Set<string>();
  for (const [name, list = []] of Object.entries(lists)) {
    list.forEach(({ id }, i) => {
      if (seen.has(id)) refuse(`${name}[${i}].id`, `"${id}" is used twice`);
      seen.add(id);
    });
  }
}
