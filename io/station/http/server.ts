import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import { type AddressInfo, isIP } from "node:net";
import { Failure, InputError, messageOf } from "../../../base/errors.js";
import type { Warn } from "../../../base/model.js";
import { Access, CHALLENGE } from "./access.js";
import { send, sendJson } from "./exchange.js";
import { Refusal } from "./refusal.js";

export type Handler = (response: ServerResponse, query: URLSearchParams, request: IncomingMessage) => unknown;
export type Routes = Record<string, { GET?: Handler; POST?: Handler }>;

export interface ServerOptions {
  host: string;
  port: number;
  allowedHosts: readonly string[];
  token: string;
  /** Served at `/`. It must hold nothing of the site, as it is also what asks for the token. */
  page: string;
  routes: Routes;
  warn: Warn;
}

export const MOST_CONNECTIONS = 128;
/** For a request to arrive, and for a client that takes no more of its answer. */
const REQUEST_MS = 10_000;
const STALLED_MS = 30_000;
const HEADERS = {
  "Cache-Control": "no-store",
  "X-Content-Type-Options": "nosniff",
  "Referrer-Policy": "no-referrer",
  "Cross-Origin-Resource-Policy": "same-origin",
  // A site plan may be an SVG with a script in it.
  "Content-Security-Policy": "sandbox; frame-ancestors 'none'",
};

export function readListen(text: string): { host: string; port: number } {
  const [, bracketed, plain, port] = /^(?:\[([^\]]+)\]|([^:]+)):(\d+)$/.exec(text) ?? [];
  if (Number(port) <= 0xffff) return { host: bracketed ?? plain, port: Number(port) };
  throw new InputError(`--listen: must be HOST:PORT, such as 127.0.0.1:8470 or [::]:8470, not "${text}"`);
}

function statusOf(error: unknown): number {
  if (error instanceof Refusal) return error.status;
  if (error instanceof InputError) return 400;
  return error instanceof Failure ? 503 : 500;
}

async function answer(
  options: ServerOptions,
  access: Access,
  request: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  const may = access.judge(request.headers);
  const [, path, search] = /^([^?]*)(.*)$/s.exec(request.url ?? "")!;
  const method = request.method === "HEAD" ? "GET" : request.method;
  if (path === "/" && method === "GET") {
    // The page has a policy of its own.
    response.setHeader("Content-Security-Policy", "frame-ancestors 'none'");
    if (!may.read) response.setHeaders(new Headers(CHALLENGE));
    return send(response, "text/html; charset=utf-8", options.page, may.read ? 200 : 401);
  }
  if (!(method === "GET" ? may.read : may.command)) {
    const fault = request.headers.authorization === undefined ? "a token is needed" : "the token is wrong";
    throw new Refusal(401, `${fault}: give that of the data folder, as in Authorization: Bearer TOKEN`, CHALLENGE);
  }
  if (!Object.hasOwn(options.routes, path)) {
    throw new Refusal(404, `there is no such route; there are ${Object.keys(options.routes).join(", ")}`);
  }
  const route = options.routes[path];
  const handler = method === "GET" || method === "POST" ? route[method] : undefined;
  const allowed = Object.keys(route).join(", ");
  if (!handler) throw new Refusal(405, `this route takes ${allowed}`, { Allow: allowed });
  await handler(response, new URLSearchParams(search), request);
}

function refuse(error: unknown, request: IncomingMessage, response: ServerResponse, warn: Warn): void {
  const status = statusOf(error);
  const clientLeft = ["ERR_STREAM_PREMATURE_CLOSE", "ECONNRESET"].includes((error as NodeJS.ErrnoException).code ?? "");
  if (status === 500 && !clientLeft) warn(`a request failed: ${messageOf(error)}`);
  if (response.headersSent) return void response.destroy();
  if (error instanceof Refusal) response.setHeaders(new Headers(error.headers));
  // The rest of the body is thrown away, so that the client gets to read the answer. REQUEST_MS bounds that.
  request.resume();
  sendJson(response, { error: messageOf(error) }, status);
}

export async function serve(options: ServerOptions): Promise<{ url: string; close(): void }> {
  const { host, port } = options;
  const server = createServer({
    requestTimeout: REQUEST_MS,
    headersTimeout: REQUEST_MS,
    connectionsCheckingInterval: 1000,
  });
  server.maxConnections = MOST_CONNECTIONS;
  server.timeout = STALLED_MS;
  await once(server.listen(port, host), "listening").catch((error: NodeJS.ErrnoException) => {
    const cause = error.code === "EADDRINUSE" ? "another program is listening there" : error.message;
    throw new InputError(`--listen: port ${port} of ${host} cannot be used: ${cause}`);
  });
  const bound = server.address() as AddressInfo;
  const access = new Access(options.token, bound.address, [...options.allowedHosts, ...(isIP(host) ? [] : [host])]);
  server.on("error", (error) => options.warn(`the page's server: ${error.message}`));
  server.on("request", (request, response) => {
    // Each request that is sent ahead of its turn would keep an answer in memory.
    if (!response.socket) return void request.socket.destroy();
    response.setHeaders(new Headers(HEADERS));
    answer(options, access, request, response).catch((error) => refuse(error, request, response, options.warn));
  });
  return {
    url: `http://${bound.family === "IPv6" ? `[${bound.address}]` : bound.address}:${bound.port}/`,
    close() {
      server.close();
      server.closeAllConnections();
    },
  };
}
