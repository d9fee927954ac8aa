import { InputError, messageOf } from "../../base/errors.js";
import { ABI } from "../abi/abi.js";
import { declaredMemory, moduleProblems } from "./check.js";
import { inspectModule } from "./inspect.js";
import { ModuleInstance } from "./instance.js";
import { LatestCount, MeteredInstance } from "./metered-instance.js";
import { expandMacros } from "./macros.js";
import { withMetering } from "./metering.js";
import type { OperationWeights } from "./operations.js";
import { type MeteredRuntimes, type Runtimes, separateRuntimes, swappedRuntimes } from "./runtimes.js";

/** A module that has passed every check. */
export interface Firmware {
  readonly name: string;
  readonly bytes: Uint8Array;
  /** The memory that it uses, and so all that a board gives it. */
  readonly memoryBytes: number;
  /** @internal */
  createRuntimes(count: number): Runtimes;
  /** @internal Runtimes that add up each event's instructions by `weights`. A loop traps once that is above `limit`. */
  createMeteredRuntimes(count: number, weights: OperationWeights, limit: number): MeteredRuntimes;
}

const MAX_SEPARATE_INSTANCES = 10_000;

/** Checks a module's imports, features and memory bound. A refusal lists every problem with its cure. */
export function loadFirmware(bytes: Uint8Array, name: string): Firmware {
  const refuse = (problems: string[]): never => {
    throw new InputError(`${name}: cannot run as firmware:${problems.map((problem) => `\n  - ${problem}`).join("")}`);
  };
  const attempt = <T>(problem: string, step: () => T): T => {
    try {
      return step();
    } catch (error) {
      return refuse([`${problem} (${messageOf(error)})`]);
    }
  };

  const module = attempt("it is not valid WebAssembly", () => new WebAssembly.Module(bytes as BufferSource));
  const facts = attempt("it uses more than the first WebAssembly standard", () => inspectModule(bytes));
  const problems = moduleProblems(module, facts);
  if (problems.length > 0) refuse(problems);

  const memoryBytes = declaredMemory(module, facts) as number;
  const instantiate = (): ModuleInstance => new ModuleInstance(module, memoryBytes);
  const { abiVersion, mailbox } = attempt("it traps before its first event", instantiate);
  if (abiVersion !== ABI.version) {
    refuse([`it is built for ABI version ${abiVersion}, and this Picket has version ${ABI.version}`]);
  }
  if (mailbox < 0 || mailbox + ABI.mailboxBytes > memoryBytes) {
    refuse([`its ${ABI.mailboxBytes}-byte mailbox at ${mailbox} lies outside its ${memoryBytes} bytes of memory`]);
  }

  const writesGlobals = [...facts.instructions.values()].includes("global.set");
  const runtimesOf = (create: () => ModuleInstance, count: number): Runtimes => {
    if (!writesGlobals) return swappedRuntimes(create(), count);
    if (count > MAX_SEPARATE_INSTANCES) {
      refuse([
        `it keeps state in globals, so the limit is ${MAX_SEPARATE_INSTANCES} nodes: ` +
          "move each top-level `let` into memory.data()",
      ]);
    }
    return separateRuntimes(create, count);
  };
  return {
    name,
    bytes,
    memoryBytes,
    createRuntimes: (count) => runtimesOf(instantiate, count),
    createMeteredRuntimes(count, weights, limit) {
      const metered = withMetering(expandMacros(bytes, facts), facts, weights, limit);
      const compiled = new WebAssembly.Module(metered.bytes as BufferSource);
      const latest = new LatestCount();
      return {
        ...runtimesOf(() => new MeteredInstance(compiled, memoryBytes, metered.counterName, latest), count),
        get spent() {
          return latest.spent;
        },
      };
    },
  };
}
