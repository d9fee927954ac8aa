// What the station answers. docs/station-api.md describes each route.
import * as z from "zod";
import { InputError } from "../../../base/errors.js";
import type { Intervention } from "../../../sim/live/truth.js";
import type { Queries, Span, StoredFix } from "../history/queries.js";
import { METRICS_CONTENT_TYPE, metricsText } from "../metrics.js";
import type { Operation } from "../operation.js";
import type { PlanImage } from "../site.js";
import type { Events } from "./events.js";
import { jsonArray, numberIn, readJson, send, sendJson, streamJson } from "./exchange.js";
import { Refusal } from "./refusal.js";
import type { Routes } from "./server.js";

const MOST_SAMPLES = 400;
const USUAL_ALERTS = 200;
const MOST_ROWS = 10_000;

const place = { action: z.literal("move"), x: z.number(), y: z.number() };
const intervention = z.union([
  z.strictObject({ ...place, target: z.string() }),
  z.strictObject({ ...place, node: z.string() }),
  z.strictObject({ action: z.enum(["kill", "reboot"]), node: z.string() }),
]);

function readIntervention(value: unknown): Intervention {
  const { data } = intervention.safeParse(value);
  if (data) return data;
  throw new InputError(
    'give {"action": "kill" or "reboot", "node"}, or {"action": "move", "node" or "target", "x", "y"}',
  );
}

function spanIn(query: URLSearchParams): Span {
  return { from: numberIn(query, "from") ?? -Number.MAX_VALUE, until: numberIn(query, "until") ?? Number.MAX_VALUE };
}

function mostIn(query: URLSearchParams, least: number): number | undefined {
  const most = numberIn(query, "most", least, MOST_ROWS);
  return most && Math.floor(most);
}

/** The parts of a `ServedTrack[]`. */
function* tracksJson(queries: Queries, ids: readonly string[], span: Span, most?: number): Generator<string> {
  let separator = "";
  yield "[";
  for (const id of ids) {
    const [first] = queries.fixes(id, span, 2);
    if (!first) continue;
    // A track is read twice so that it need not be held, and both readings must find the same fixes.
    const lastId = queries.lastFixId;
    const fixes = (): Iterable<StoredFix> => queries.fixes(id, span, most, lastId);
    yield `${separator}{"id":${JSON.stringify(id)},"points":`;
    yield* jsonArray(fixes(), ({ point }) => point);
    if (first.degrees) {
      yield ',"degrees":';
      yield* jsonArray(fixes(), ({ degrees }) => degrees);
    }
    yield "}";
    separator = ",";
  }
  yield "]";
}

export function routesOf(operation: Operation, events: Events, plan?: PlanImage): Routes {
  const { site, picture, history, network } = operation;
  const { queries } = history;
  return {
    "/api/site": { GET: (response) => sendJson(response, site) },
    "/api/events": { GET: (response) => events.open(response) },
    "/api/nodes": { GET: (response) => sendJson(response, [...picture.nodes.values()]) },
    "/api/health": { GET: (response) => sendJson(response, { ...operation.health(), counts: operation.counts }) },
    "/metrics": {
      GET: (response) =>
        send(response, METRICS_CONTENT_TYPE, metricsText(site, picture, operation.health(), operation.counts)),
    },
    "/api/state": {
      GET(response, query) {
        const t = numberIn(query, "at");
        sendJson(response, t === undefined ? picture.whole() : operation.pictureAt(t));
      },
    },
    "/api/tracks": {
      GET(response, query) {
        const ids = query.has("id") ? query.getAll("id") : [...picture.targets.keys()];
        return streamJson(response, tracksJson(queries, ids, spanIn(query), mostIn(query, 2)));
      },
    },
    "/api/reports": { GET: (response, query) => streamJson(response, jsonArray(queries.reports(spanIn(query)))) },
    "/api/series": { GET: (response, query) => sendJson(response, [...queries.samples(spanIn(query), MOST_SAMPLES)]) },
    "/api/alerts": {
      GET: (response, query) => sendJson(response, queries.alerts(spanIn(query), mostIn(query, 1) ?? USUAL_ALERTS)),
    },
    "/api/plan": {
      GET(response) {
        if (!plan) throw new Refusal(404, "the station was started without --plan");
        send(response, plan.type, plan.bytes);
      },
    },
    "/api/settings": {
      GET: (response) => sendJson(response, picture.settings ?? {}),
      POST: async (response, _, request) => sendJson(response, operation.setSettings(await readJson(request))),
    },
    "/api/simulation": {
      async POST(response, _, request) {
        if (!network.rehearsal) throw new Refusal(404, "this network is real: the route needs --simulate");
        network.rehearsal.intervene(readIntervention(await readJson(request)));
        sendJson(response, {});
      },
    },
  };
}
