// Who may ask what. docs/station.md gives the rules.
import { createHash, timingSafeEqual } from "node:crypto";
import type { IncomingHttpHeaders } from "node:http";
import { isIP } from "node:net";
import { hostname } from "node:os";
import { Refusal } from "./refusal.js";

export const CHALLENGE = { "WWW-Authenticate": 'Bearer realm="picket"' };

const digestOf = (text: string): Buffer => createHash("sha256").update(text).digest();

const isLoopback = (address: string): boolean => isIP(address) !== 0 && /^(?:(?:::ffff:)?127\.|::1$)/.test(address);

/** The name in a Host header, with no port and no brackets. */
function nameIn(host: string): string | undefined {
  const [, bracketed, plain] = /^(?:\[([\da-f:.]+)\]|([\w.-]+?)\.?)(?::\d+)?$/.exec(host) ?? [];
  return bracketed ?? plain;
}

export class Access {
  private readonly tokenDigest: Buffer;
  private readonly names: Set<string>;
  private readonly onLoopback: boolean;

  /** `address` is the one that is listened on, and `allowedHosts` are further names for it. */
  constructor(token: string, address: string, allowedHosts: readonly string[]) {
    this.tokenDigest = digestOf(token);
    this.onLoopback = isLoopback(address);
    const own = this.onLoopback ? [] : [hostname(), `${hostname()}.local`];
    this.names = new Set([...own, ...allowedHosts].map((name) => name.toLowerCase()));
  }

  /**
   * Refuses a request that another site's page has caused: by naming the station, which shows in Origin, or by pointing
   * a name of its own at it, which shows in Host. Otherwise says what the request may do.
   */
  judge({ host: given = "", origin, authorization = "" }: IncomingHttpHeaders): { read: boolean; command: boolean } {
    const host = given.toLowerCase();
    const name = nameIn(host) ?? "";
    const isLocal = name === "localhost" || isLoopback(name);
    if (!isLocal && !this.names.has(name) && (this.onLoopback || isIP(name) === 0)) {
      throw new Refusal(403, "the station does not go by that name; if it should, start it with --allow-host NAME");
    }
    if (origin !== undefined && origin !== `http://${host}` && origin !== `https://${host}`) {
      throw new Refusal(403, "a request from another site's page is refused");
    }
    const offered = /^bearer +(\S+)$/i.exec(authorization)?.[1] ?? "";
    const command = timingSafeEqual(digestOf(offered), this.tokenDigest);
    // On loopback, any other name is a proxy's, which may serve anybody.
    return { read: command || (this.onLoopback && isLocal), command };
  }
}
