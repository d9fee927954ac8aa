/** Just enough of WebAssembly's binary format to add to a module that has passed the checks. */

export const Opcode = {
  unreachable: 0x00,
  block: 0x02,
  loop: 0x03,
  if: 0x04,
  else: 0x05,
  end: 0x0b,
  br: 0x0c,
  brIf: 0x0d,
  brTable: 0x0e,
  return: 0x0f,
  call: 0x10,
  callIndirect: 0x11,
  select: 0x1b,
  localGet: 0x20,
  localSet: 0x21,
  globalGet: 0x23,
  globalSet: 0x24,
  firstLoad: 0x28,
  lastStore: 0x3e,
  i32Const: 0x41,
  i64Const: 0x42,
  f32Const: 0x43,
  f64Const: 0x44,
  i64GtS: 0x55,
  i64Add: 0x7c,
  lastNumeric: 0xbf,
} as const;

export const Section = { global: 6, export: 7, code: 10 };
export const TYPES: Record<string, number> = { "": 0x40, i32: 0x7f, i64: 0x7e, f32: 0x7d, f64: 0x7c };
export const MUTABLE = 1;

/** The types that go on to name what they refer to. */
const REFERENCE_TYPES = [0x63, 0x64];

export class ByteReader {
  at = 0;

  constructor(readonly bytes: Uint8Array) {}

  get done(): boolean {
    return this.at >= this.bytes.length;
  }

  byte(): number {
    return this.bytes[this.at++];
  }

  /** An unsigned LEB128 number. It passes over a signed one too. */
  unsigned(): number {
    for (let value = 0, scale = 1; ; scale *= 128) {
      const byte = this.byte();
      value += (byte & 0x7f) * scale;
      if (!(byte & 0x80)) return value;
    }
  }

  /** Bytes that follow their length. */
  sized(): Uint8Array {
    const length = this.unsigned();
    return this.bytes.subarray(this.at, (this.at += length));
  }

  skipType(): void {
    if (REFERENCE_TYPES.includes(this.unsigned())) this.unsigned();
  }

  /** Passes over what follows an opcode, and gives the index in it, if it is just an index. */
  operands(opcode: number): number | undefined {
    if (opcode >= Opcode.localGet && opcode <= Opcode.globalSet) return this.unsigned();
    if (opcode === Opcode.call || opcode === Opcode.br || opcode === Opcode.brIf) return this.unsigned();
    if (opcode === Opcode.i32Const || opcode === Opcode.i64Const) this.unsigned();
    else if (opcode === Opcode.f32Const) this.at += 4;
    else if (opcode === Opcode.f64Const) this.at += 8;
    else if (opcode >= Opcode.block && opcode <= Opcode.if) this.skipType();
    else if (opcode === Opcode.brTable) this.skipNumbers(this.unsigned() + 1);
    else if (opcode === Opcode.callIndirect) this.skipNumbers(2);
    else if (opcode >= Opcode.firstLoad && opcode <= Opcode.lastStore) this.skipNumbers(2);
    return undefined;
  }

  private skipNumbers(count: number): void {
    for (let i = 0; i < count; i++) this.unsigned();
  }
}

export function unsignedBytes(value: number): number[] {
  return value < 0x80 ? [value] : [(value & 0x7f) | 0x80, ...unsignedBytes(value >>> 7)];
}

function signedBytes(value: number): number[] {
  const bytes: number[] = [];
  for (let rest = value; ;) {
    const above = Math.floor(rest / 128);
    const low = rest - 128 * above;
    if (rest >= -64 && rest < 64) return [...bytes, low];
    bytes.push(low | 0x80);
    rest = above;
  }
}

/** The instructions that give a whole number. */
export const i32Constant = (value: number): number[] => [Opcode.i32Const, ...signedBytes(value)];
export const i64Constant = (value: number): number[] => [Opcode.i64Const, ...signedBytes(value)];

export function withLength(bytes: Uint8Array): Uint8Array {
  return Buffer.concat([Uint8Array.from(unsignedBytes(bytes.length)), bytes]);
}

/** A section's list, with one more entry at its end. */
export function withEntry(section: Uint8Array, entry: number[]): Uint8Array {
  const reader = new ByteReader(section);
  const count = Uint8Array.from(unsignedBytes(reader.unsigned() + 1));
  return Buffer.concat([count, section.subarray(reader.at), Uint8Array.from(entry)]);
}

/** A module with each section's content replaced by what `rewrite` makes of it. */
export function mapSections(bytes: Uint8Array, rewrite: (id: number, content: Uint8Array) => Uint8Array): Uint8Array {
  const reader = new ByteReader(bytes);
  reader.at = 8;
  const parts = [bytes.subarray(0, reader.at)];
  while (!reader.done) {
    const id = reader.byte();
    parts.push(Uint8Array.of(id), withLength(rewrite(id, reader.sized())));
  }
  return Buffer.concat(parts);
}
