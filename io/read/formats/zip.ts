import { InputError } from "../../../base/errors.js";
import { unpack } from "../bytes.js";
import { LIMITS, overLimit } from "../limits.js";

/** A zip archive's members by name. Each is unpacked when called for. */
export type Archive = Map<string, () => Buffer>;

const DIRECTORY_ENTRY = 0x02014b50;
const SEE_ZIP64 = 0xffffffff;

export function isZip(bytes: Buffer): boolean {
  return bytes.toString("latin1", 0, 4) === "PK\x03\x04";
}

function directoryStart(bytes: Buffer): number {
  const start = bytes.readUInt32LE(bytes.lastIndexOf("PK\x05\x06") + 16);
  return start === SEE_ZIP64 ? Number(bytes.readBigUInt64LE(bytes.lastIndexOf("PK\x06\x06") + 48)) : start;
}

/** The unpacked size, packed size and offset of an entry. Those that overflowed are in its Zip64 extra field. */
function extentOf(bytes: Buffer, entry: number, extra: Buffer): number[] {
  let at = 0;
  while (at + 4 <= extra.length && extra.readUInt16LE(at) !== 1) at += 4 + extra.readUInt16LE(at + 2);
  let next = at - 4;
  return [24, 20, 42]
    .map((field) => bytes.readUInt32LE(entry + field))
    .map((value) => (value === SEE_ZIP64 ? Number(extra.readBigUInt64LE((next += 8))) : value));
}

/**
 * Reads the central directory (PKWARE's APPNOTE, 4.3.12) and leaves the inflating to zlib, which stops at a limit
 * on all members together. Zip libraries trust the sizes that an archive states, and a bomb states them falsely.
 */
export function openZip(file: string, bytes: Buffer): Archive {
  const archive: Archive = new Map();
  let room: number = LIMITS.bytes;
  try {
    for (let entry = directoryStart(bytes); bytes.readUInt32LE(entry) === DIRECTORY_ENTRY && archive.size < 2 ** 16;) {
      const [flags, method, nameLength, extraLength, commentLength] = [8, 10, 28, 30, 32].map((field) =>
        bytes.readUInt16LE(entry + field),
      );
      const nameEnd = entry + 46 + nameLength;
      const [, size, local] = extentOf(bytes, entry, bytes.subarray(nameEnd, nameEnd + extraLength));
      const start = local + 30 + bytes.readUInt16LE(local + 26) + bytes.readUInt16LE(local + 28);
      archive.set(bytes.toString("utf8", entry + 46, nameEnd), () => {
        if (flags & 1) throw new InputError(`${file}: is protected by a password`);
        const packed = bytes.subarray(start, start + size);
        const content = method === 0 ? packed : unpack(file, "inflateRawSync", packed, room);
        if ((room -= content.length) < 0) throw overLimit(file, "bytes");
        return content;
      });
      entry = nameEnd + extraLength + commentLength;
    }
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    archive.clear();
  }
  if (archive.size === 0) throw new InputError(`${file}: the zip archive or workbook is damaged or cut short`);
  return archive;
}
