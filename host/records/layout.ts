/**
 * Settings and reports are tagged records of little-endian fields, each aligned to its own size as C and
 * AssemblyScript lay them out. A record only ever grows at its end, and a missing field reads as 0.
 */

const FIELD_BYTES = { u8: 1, i8: 1, u16: 2, i16: 2, u32: 4, i32: 4, f32: 4 } as const;
const ACCESSORS = {
  u8: { get: "getUint8", set: "setUint8" },
  i8: { get: "getInt8", set: "setInt8" },
  u16: { get: "getUint16", set: "setUint16" },
  i16: { get: "getInt16", set: "setInt16" },
  u32: { get: "getUint32", set: "setUint32" },
  i32: { get: "getInt32", set: "setInt32" },
  f32: { get: "getFloat32", set: "setFloat32" },
} as const;
/** A view on a small array moves its bytes off the heap, which is slow, so fields are written through this one. */
const scratch = new DataView(new ArrayBuffer(4));

export type FieldType = keyof typeof FIELD_BYTES;

export interface Layout<Field extends string = string> {
  readonly tag: number;
  readonly fields: Readonly<Record<Field, FieldType>>;
}

/** The records and enumerations of one part of the firmware; `npm run generate` writes its AssemblyScript twin. */
export interface RecordGroup {
  readonly settings?: Readonly<Record<string, Layout>>;
  readonly reports?: Readonly<Record<string, Layout>>;
  readonly enums?: Readonly<Record<string, Readonly<Record<string, number>>>>;
}

export interface TaggedBytes {
  tag: number;
  data: Uint8Array;
}

interface Placement {
  slots: { name: string; type: FieldType; offset: number }[];
  bytes: number;
}

const placements = new WeakMap<Layout, Placement>();

function place(layout: Layout): Placement {
  let placement = placements.get(layout);
  if (placement) return placement;
  placement = { slots: [], bytes: 0 };
  for (const [name, type] of Object.entries(layout.fields)) {
    const offset = Math.ceil(placement.bytes / FIELD_BYTES[type]) * FIELD_BYTES[type];
    placement.slots.push({ name, type, offset });
    placement.bytes = offset + FIELD_BYTES[type];
  }
  placements.set(layout, placement);
  return placement;
}

/** Bytes that the fields take; a record's tail, if it has one, starts here. */
export function recordBytes(layout: Layout): number {
  return place(layout).bytes;
}

/** Rounds each value to its field, and throws a RangeError for one that does not fit. */
export function encodeRecord<Field extends string>(
  layout: Layout<Field>,
  values: Record<Field, number>,
  tail: ArrayLike<number> = [],
): TaggedBytes {
  const { slots, bytes } = place(layout);
  const data = new Uint8Array(bytes + tail.length);
  for (const { name, type, offset } of slots) {
    const value = type === "f32" ? Math.fround(values[name as Field]) : Math.round(values[name as Field]);
    scratch[ACCESSORS[type].set](0, value, true);
    if (scratch[ACCESSORS[type].get](0, true) !== value) {
      throw new RangeError(`${name} is ${value}, which does not fit the firmware's ${type}`);
    }
    for (let i = 0; i < FIELD_BYTES[type]; i++) data[offset + i] = scratch.getUint8(i);
  }
  data.set(tail, bytes);
  return { tag: layout.tag, data };
}

export function decodeRecord<Field extends string>(layout: Layout<Field>, data: Uint8Array): Record<Field, number> {
  const view = new DataView(data.buffer, data.byteOffset, data.length);
  const values: Record<string, number> = {};
  for (const { name, type, offset } of place(layout).slots) {
    values[name] = offset + FIELD_BYTES[type] <= data.length ? view[ACCESSORS[type].get](offset, true) : 0;
  }
  return values;
}
