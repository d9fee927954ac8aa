import { InputError } from "../../base/errors.js";

/** Set well above what people bring, and low enough that a hostile file cannot exhaust Node's heap. */
export const LIMITS = {
  /** Of a file, and again of what it unpacks to. */
  bytes: 256 * 2 ** 20,
  rows: 5_000_000,
  columns: 16_384,
  /** Of a table. */
  lineCharacters: 2 ** 20,
  /** In a JSON file, workbook or XML file, which are held whole. */
  values: 20_000_000,
  nesting: 64,
  coordinate: 1e12,
} as const;

const WORDS: Record<keyof typeof LIMITS, string> = {
  bytes: `${LIMITS.bytes / 2 ** 20} MiB for a file, packed or unpacked`,
  rows: `${LIMITS.rows} rows`,
  columns: `${LIMITS.columns} columns`,
  lineCharacters: `${LIMITS.lineCharacters} characters in a line`,
  values: `${LIMITS.values} values`,
  nesting: `${LIMITS.nesting} levels of nesting`,
  coordinate: `${LIMITS.coordinate.toExponential()} for a coordinate`,
};

export function overLimit(place: string, limit: keyof typeof LIMITS): InputError {
  return new InputError(`${place}: over the limit of ${WORDS[limit]}`);
}
