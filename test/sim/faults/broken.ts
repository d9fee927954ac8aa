// Modules broken on purpose: the shipped ones, each with one defect patched into its WebAssembly.
import binaryen from "binaryen";
import { EventKind } from "../../../host/abi/abi.js";
import { ModuleInstance } from "../../../host/module/instance.js";
import { type Firmware, loadFirmware } from "../../../host/module/load.js";
import { networkRecords } from "../../../host/records/network.js";

const { i32, none, createType } = binaryen;

type Defect = (module: binaryen.Module, sound: Firmware) => void;

export function broken(sound: Firmware, defect: Defect): Firmware {
  const module = binaryen.readBinary(sound.bytes);
  try {
    defect(module, sound);
    return loadFirmware(module.emitBinary(), `broken ${sound.name}`);
  } finally {
    module.dispose();
  }
}

const importsOf = (module: binaryen.Module): binaryen.FunctionInfo[] =>
  Array.from({ length: module.getNumFunctions() }, (_, i) => binaryen.getFunctionInfo(module.getFunctionByIndex(i)));
const importNamed = (module: binaryen.Module, action: string): binaryen.FunctionInfo =>
  importsOf(module).find(({ base }) => base === action)!;

/** Runs `first` before the module's own handling of each event of a kind. */
function before(kind: number, first: (module: binaryen.Module, sound: Firmware) => number): Defect {
  return (module, sound) => {
    const { value: handler } = binaryen.getExportInfo(module.getExport("picket_event"));
    const types = Array<number>(5).fill(i32);
    const passed = types.map((type, i) => module.local.get(i, type));
    const body = module.block(null, [
      module.if(module.i32.eq(module.local.get(0, i32), module.i32.const(kind)), first(module, sound)),
      module.call(handler, passed, none),
    ]);
    module.addFunction("patched", createType(types), none, [], body);
    module.removeExport("picket_event");
    module.addFunctionExport("patched", "picket_event");
  };
}

/** Puts `body` in place of an action, which it may call as "real". */
function instead(action: string, body: (module: binaryen.Module) => number): Defect {
  return (module) => {
    const { name, params } = importNamed(module, action);
    module.removeFunction(name);
    module.addFunctionImport("real", "picket", action, params, none);
    module.addFunction(name, params, none, [], body(module));
  };
}

export const trapsOnSent = before(EventKind.sent, (module) => module.unreachable());

/** The last of the four bytes is one too far. */
export const readsPastItsMemory = before(EventKind.frame, (module, { memoryBytes }) =>
  module.if(module.i32.load(0, 1, module.i32.const(memoryBytes - 3)), module.return()),
);

export const writesPastItsMemory = before(EventKind.frame, (module, { memoryBytes }) =>
  module.i32.store8(0, 1, module.i32.const(memoryBytes), module.i32.const(1)),
);

/** Each timer rings at once, so the processor never sleeps. */
export const spins = instead("timer", (module) => module.call("real", [module.i32.const(0)], none));

export const savesNothing = instead("store", (module) => module.nop());

export const neverDrives = instead("move", (module) => module.nop());

/** Once its sensor has slept, it stays off. */
export const neverWakes = instead("sensor", (module) => {
  module.addGlobal("willing", i32, true, module.i32.const(1));
  const willing = (): number => module.global.get("willing", i32);
  return module.block(null, [
    module.global.set("willing", module.i32.and(willing(), module.local.get(0, i32))),
    module.call("real", [willing()], none),
  ]);
});

export const ignoresScans = before(EventKind.scan, (module) => module.return());

export const deafToPort = (port: number): Defect =>
  before(EventKind.frame, (module, { bytes, memoryBytes }) => {
    const { mailbox } = new ModuleInstance(new WebAssembly.Module(bytes as BufferSource), memoryBytes);
    const heard = module.i32.load8_u(0, 1, module.i32.const(mailbox));
    return module.if(module.i32.eq(heard, module.i32.const(port)), module.return());
  });

/** Sets the global "rebooted" in a node that boots with stored bytes, as only one that has run before does. */
const notesReboot: Defect = (module, sound) => {
  module.addGlobal("rebooted", i32, true, module.i32.const(0));
  before(EventKind.boot, () => module.global.set("rebooted", module.local.get(4, i32)))(module, sound);
};

/** After a reboot, its radio never sleeps again. */
export const listensAfterReboot: Defect = (module, sound) => {
  notesReboot(module, sound);
  const on = module.i32.or(module.local.get(0, i32), module.global.get("rebooted", i32));
  instead("radio", () => module.call("real", [on], none))(module, sound);
};

/** After a reboot, a gateway hands over only every other report. */
export const losesReportsAfterReboot: Defect = (module, sound) => {
  notesReboot(module, sound);
  const { collected } = networkRecords.reports;
  const [tag, data, length] = [0, 1, 2].map((index) => () => module.local.get(index, i32));
  const sequenceAt = 6;
  const isOdd = module.i32.and(module.i32.load8_u(sequenceAt, 1, data()), module.i32.const(1));
  const lost = module.if(
    module.i32.eq(tag(), module.i32.const(collected.tag)),
    module.if(module.global.get("rebooted", i32), module.if(isOdd, module.return())),
  );
  instead("report", () => module.block(null, [lost, module.call("real", [tag(), data(), length()], none)]))(
    module,
    sound,
  );
};
