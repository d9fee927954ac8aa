import binaryen from "binaryen";

/** A hand-written module: valid firmware around `body`, unless other parts are given. */
export function handWritten({
  imports = "",
  body = "",
  extra = "",
  abi = 1,
  heapBase = 1024,
  pages = 1,
} = {}): Uint8Array {
  const module = binaryen.parseText(`(module ${imports} (memory (export "memory") ${pages} ${pages}) ${extra}
    ${heapBase ? `(global (export "__heap_base") i32 (i32.const ${heapBase}))` : ""}
    (func (export "picket_abi") (result i32) (i32.const ${abi}))
    (func (export "picket_mailbox") (result i32) (i32.const 0))
    (func $event (export "picket_event") (param $kind i32) (param i32 i32 i32 i32) ${body}))`);
  module.setFeatures(binaryen.Features.BulkMemoryOpt | binaryen.Features.BulkMemory | binaryen.Features.SignExt);
  return module.emitBinary();
}
