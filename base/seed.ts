import { randomInt } from "node:crypto";

/** A seed for a run that was given none. Whoever calls this must print it. */
export function chooseSeed(): number {
  return randomInt(2 ** 31);
}
