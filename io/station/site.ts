// The site as the page and the broker are told of it. Nothing here is secret, and the station never has the network's key.
import { readFileSync, statSync } from "node:fs";
import { InputError, messageOf } from "../../base/errors.js";
import type { Point } from "../../base/model.js";
import { boxAround } from "../../base/polygon.js";
import type { Decoder } from "../../station/decoder.js";
import { gatewaysOf } from "../../station/network/gateways.js";
import { API_VERSION, type SiteDescription } from "./api.js";
import type { Network } from "./networks/network.js";

export interface PlanImage {
  type: string;
  bytes: Uint8Array;
  /** South-west and north-east, in metres. */
  corners: [Point, Point];
}

const MOST_PLAN_BYTES = 16 << 20;
/** By how a file begins, read as Latin-1. */
const IMAGE_TYPES: [start: RegExp, type: string][] = [
  [/^\x89PNG\r\n/, "image/png"],
  [/^\xff\xd8\xff/, "image/jpeg"],
  [/^RIFF.{4}WEBP/s, "image/webp"],
  [/^(?:\xef\xbb\xbf)?\s*(?:<[?!].*)?<svg[\s>]/s, "image/svg+xml"],
];
const TELLING_BYTES = 4096;

/** `corners` are any two opposite ones. Only an image is taken, since whatever is given here is served. */
export function readPlan(file: string, corners: [Point, Point]): PlanImage {
  const [least, most] = boxAround(corners);
  if (least[0] === most[0] || least[1] === most[1])
    throw new InputError("--plan-corners: they must be opposite corners");
  let bytes: Buffer;
  try {
    const stats = statSync(file);
    if (!stats.isFile()) throw new Error("it is not a file");
    if (stats.size > MOST_PLAN_BYTES) throw new Error(`it is over the limit of ${MOST_PLAN_BYTES >> 20} MiB`);
    bytes = readFileSync(file);
  } catch (error) {
    throw new InputError(`${file}: cannot be read as a site plan: ${messageOf(error)}`);
  }
  const start = bytes.toString("latin1", 0, TELLING_BYTES);
  const type = IMAGE_TYPES.find(([pattern]) => pattern.test(start))?.[1];
  if (!type) throw new InputError(`${file}: a site plan must be a PNG, JPEG, WebP or SVG image`);
  return { type, bytes, corners: [least, most] };
}

export function describeSite(
  { deployment, rehearsal }: Network,
  decoder: Decoder,
  given: Pick<SiteDescription, "name" | "origin" | "plan">,
): SiteDescription {
  const { survey, coverage, barrier } = deployment;
  const gateways = gatewaysOf(deployment);
  return {
    version: API_VERSION,
    ...given,
    simulated: rehearsal !== undefined,
    nodes: survey.nodes.map((node) => {
      return { id: node.id, ...decoder.place([node.x, node.y]), range: node.range, gateway: gateways.includes(node) };
    }),
    field: coverage?.field,
    crossing: coverage?.from && coverage.to && { from: coverage.from, to: coverage.to },
    barrier: barrier?.shape,
  };
}
