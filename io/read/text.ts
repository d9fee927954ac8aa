import { isUtf8 } from "node:buffer";
import { InputError } from "../../base/errors.js";
import type { Warn } from "../../base/model.js";
import { readBytes } from "./bytes.js";
import { lazy } from "./lazy.js";
import { LIMITS, overLimit } from "./limits.js";
import { quoted } from "./request.js";

const BYTE_ORDER_MARKS = { fffe0000: "utf-32le", "0000feff": "utf-32be", fffe: "utf-16le", feff: "utf-16be" };

const OTHER_FORMATS = {
  d0cf11e0: "is an old or password-protected Excel file; save it as .xlsx or CSV",
  "0000270a": "is a shapefile; export it as GeoJSON",
  "53514c69746520666f": "is a GeoPackage or SQLite database; export it as GeoJSON or CSV",
  "255044462d": "is a PDF document, not a data file",
};

function byFirstBytes(bytes: Buffer, table: Record<string, string>): string | undefined {
  const start = bytes.toString("hex", 0, 16);
  return Object.entries(table).find(([magic]) => start.startsWith(magic))?.[1];
}

/** Digits and separators in UTF-16 have a zero in every other byte, which shows it even without a mark. */
function unmarkedUtf16(bytes: Buffer): string | undefined {
  const start = bytes.subarray(0, 512);
  const zeros = [0, 0];
  start.forEach((byte, i) => (zeros[i % 2] += Number(byte === 0)));
  if (Math.abs(zeros[0] - zeros[1]) <= start.length / 4) return undefined;
  return zeros[1] > zeros[0] ? "utf-16le" : "utf-16be";
}

function declaredInXml(bytes: Buffer): string | undefined {
  const name = /^<\?xml[^>]*encoding=["']([\w-]+)/.exec(bytes.toString("latin1", 0, 200))?.[1];
  return name?.toLowerCase().startsWith("utf") ? undefined : name;
}

/** Unicode shows itself. Any other file is in `codePage`, or else is taken as Windows-1252, and `guessed` is called. */
export function decode(file: string, content: Uint8Array, codePage?: string, guessed?: () => void): string {
  // The package's types must not need Node's.
  const bytes = Buffer.from(content.buffer, content.byteOffset, content.length);
  const other = byFirstBytes(bytes, OTHER_FORMATS);
  if (other) throw new InputError(`${file}: ${other}`);
  let encoding = byFirstBytes(bytes, BYTE_ORDER_MARKS) ?? unmarkedUtf16(bytes);
  const unicode = encoding !== undefined || isUtf8(bytes);
  if (!unicode) encoding = codePage ?? declaredInXml(bytes);
  for (const name of [codePage, encoding]) {
    if (name !== undefined && !lazy("iconv-lite").encodingExists(name)) {
      throw new InputError(`${file}: the encoding ${quoted(name)} is unknown; one that is known is windows-1250`);
    }
  }
  const text = unicode && !encoding ? bytes.toString() : lazy("iconv-lite").decode(bytes, encoding ?? "windows-1252");
  const start = text.slice(0, 4096);
  const controls = [...start].filter((character) => character < "\t").length;
  if (controls > 2 + start.length / (unicode ? 4 : 100)) throw new InputError(`${file}: is not a text file`);
  if (!unicode && !encoding) guessed?.();
  // DOS programs end a file with Ctrl-Z.
  return text.slice(text.startsWith("\uFEFF") ? 1 : 0, text.endsWith("\x1a") ? -1 : undefined);
}

/** The text of a file in any usual encoding, gzipped or not, with Unix line ends. */
export function readText(file: string, warn?: Warn): string {
  const guessed = (): void => warn?.(`${file}: is not UTF-8, so it was read as Windows-1252`);
  return cleanLines(file, decode(file, readBytes(file), undefined, guessed));
}

/** Blanks the fence around text that was copied from Markdown. The lines keep their numbers. */
function unfenced(text: string): string {
  if (!text.startsWith("```")) return text;
  const body = text.slice(text.indexOf("\n")).trimEnd();
  return body.endsWith("```") ? body.slice(0, -3) : body;
}

/** The text with Unix line ends and no fence. Too many lines are refused before any work is spent on them. */
export function cleanLines(file: string, text: string): string {
  for (const end of "\r\n") {
    // Twice the rows, because some exports leave an empty line after each.
    let room = 2 * LIMITS.rows;
    for (let at = text.indexOf(end); at >= 0; at = text.indexOf(end, at + 1)) {
      if (--room < 0) throw overLimit(file, "rows");
    }
  }
  return unfenced(text.includes("\r") ? text.replace(/\r\n?/g, "\n") : text);
}

export function eachLine(text: string, visit: (content: string, line: number) => void): void {
  for (let start = 0, line = 1; start < text.length; line++) {
    let end = text.indexOf("\n", start);
    if (end < 0) end = text.length;
    visit(text.slice(start, end), line);
    start = end + 1;
  }
}
