// Reads requests and writes answers, within limits.
import type { IncomingMessage, ServerResponse } from "node:http";
import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { setImmediate as breathe } from "node:timers/promises";
import { InputError, messageOf } from "../../../base/errors.js";
import { Refusal } from "./refusal.js";

export const MOST_BODY_BYTES = 4096;
const JSON_TYPE = "application/json; charset=utf-8";
const CHUNK_CHARACTERS = 16_384;

export function send(response: ServerResponse, type: string, body: string | Uint8Array, status = 200): void {
  response.writeHead(status, { "Content-Type": type, "Content-Length": Buffer.byteLength(body) }).end(body);
}

export function sendJson(response: ServerResponse, value: unknown, status = 200): void {
  send(response, JSON_TYPE, JSON.stringify(value), status);
}

async function* chunksOf(parts: Iterable<string>): AsyncGenerator<string> {
  let chunk = "";
  for (const part of parts) {
    chunk += part;
    if (chunk.length < CHUNK_CHARACTERS) continue;
    yield chunk;
    chunk = "";
    await breathe();
  }
  yield chunk;
}

/** Sends JSON of any length, no faster than the client reads it, and lets the station work in between. */
export function streamJson(response: ServerResponse, parts: Iterable<string>): Promise<void> {
  response.writeHead(200, { "Content-Type": JSON_TYPE });
  return pipeline(Readable.from(chunksOf(parts), { objectMode: false }), response);
}

export function* jsonArray<Item>(
  items: Iterable<Item>,
  pick: (item: Item) => unknown = (item) => item,
): Generator<string> {
  let separator = "";
  yield "[";
  for (const item of items) {
    yield separator + JSON.stringify(pick(item) ?? null);
    separator = ",";
  }
  yield "]";
}

export async function readJson(request: IncomingMessage): Promise<unknown> {
  const tooLong = new Refusal(413, `the body is over the limit of ${MOST_BODY_BYTES} bytes`);
  if (Number(request.headers["content-length"]) > MOST_BODY_BYTES) throw tooLong;
  let body = Buffer.alloc(0);
  for await (const chunk of request.iterator({ destroyOnReturn: false })) {
    if (body.length + chunk.length > MOST_BODY_BYTES) throw tooLong;
    body = Buffer.concat([body, chunk]);
  }
  try {
    return JSON.parse(new TextDecoder().decode(body));
  } catch (error) {
    throw new InputError(`the body is not JSON: ${messageOf(error)}`);
  }
}

/** A number in the query, if it is there. */
export function numberIn(query: URLSearchParams, name: string, least = -Infinity, most = Infinity): number | undefined {
  const text = query.get(name);
  if (text === null) return undefined;
  const value = text.trim() === "" ? NaN : Number(text);
  if (Number.isFinite(value) && value >= least && value <= most) return value;
  throw new InputError(
    `${name}: must be a number${Number.isFinite(least) ? ` from ${least} to ${most}` : ""}, not "${text}"`,
  );
}
