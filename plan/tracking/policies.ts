import { instantiateSync } from "@assemblyscript/loader";
import { bundledModule } from "../../host/module/bundled.js";

/** assembly/planners/tracking.ts. A contender is a pointer into that module. */
export type Policies = {
  configure(policy: number, trustedPicks: number): void;
  newContender(): number;
  forget(contender: number, speedMmPerS: number): void;
  observe(contender: number, rangeMm: number, nowUs: number, entering: boolean): void;
  hearBid(contender: number, bidder: number, apartMm: number): void;
  speedOf(contender: number): number;
  enterPick(contender: number, candidate: boolean, picks: number): void;
  countRival(contender: number, leftLeadMm: number, rightLeadMm: number, winsTies: boolean): void;
  scoreOf(contender: number, reachMm: number, lot: number): number;
  challenges(contender: number, holderRank: number): number;
};

let compiled: WebAssembly.Module | undefined;

/** The firmware's own policy code, compiled for the base station. */
export function loadPolicies(): Policies {
  compiled ??= new WebAssembly.Module(bundledModule("planners/tracking") as BufferSource);
  return instantiateSync<Policies>(compiled, {}).exports;
}
