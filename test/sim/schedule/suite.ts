import { test } from "vitest";
import { boardCases, commonCases } from "./cases.js";
import { airtimeOf, type Host, playOn, scenarioOf } from "./hosts.js";
import type { Outcome } from "./play.js";

/** A test for each case. They share one run, which the first of them makes. */
export function testCases(host: Host, define: (name: string, body: () => Promise<void>) => void = test): void {
  const { board } = scenarioOf(host);
  const cases = [...commonCases(airtimeOf(host)), ...(board ? boardCases(board.costs) : [])];
  let outcomes: Promise<Outcome[]> | undefined;
  cases.forEach((one, i) => define(one.name, async () => one.check((await (outcomes ??= playOn(host, cases)))[i])));
}
