import { parentPort, workerData } from "node:worker_threads";
import { Failure, InputError } from "../../base/errors.js";
import { loadFirmware } from "../../host/module/load.js";
import { makeScenario } from "../../io/scenario/index.js";
import { Trial } from "../../sim/faults/trial.js";
import { runWatched } from "../run-watched.js";
import { documentFor } from "./scenario.js";
import type { Job, Message } from "./search.js";

const { first, last, features, name, bytes, guardedBytes, taken } = workerData as Job;
const post = (message: Message): void => parentPort!.postMessage(message);
const nextSeed = (): number => first + Number(Atomics.add(taken, 0, 1n));

try {
  const [plain, guarded] = [bytes, guardedBytes].map((module) => loadFirmware(module, name));
  for (let seed = nextSeed(); seed <= last; seed = nextSeed()) {
    const scenario = makeScenario(documentFor(seed, features));
    // A board would be charged for the checks, and `picket sim` would then give another run.
    const trial = new Trial(scenario, scenario.board ? plain : guarded);
    post({ verdict: await trial.judge(runWatched) });
  }
} catch (error) {
  // A trial reports the failures of its run, so this one is of a module that does not fit its board.
  if (error instanceof Failure) post({ badInput: `${error.message}; leave board out of --features` });
  else if (error instanceof InputError) post({ badInput: error.message });
  else throw error;
}
