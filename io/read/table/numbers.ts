import type { Cell } from "../source.js";

export type Mark = "point" | "comma";

const MISSING = /^(|-+|[–—?.]|n\.?\/?a\.?|#n\/a|<na>|nan|nat|null|none|nil|\\n)$/i;
const PLAIN = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const GROUPED = {
  point: /^[+-]?[1-9]\d{0,2}(,\d{2,3})*,\d{3}(\.\d*)?$/,
  comma: /^[+-]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?$/,
};
const SEXAGESIMAL = /^([+-]?)(\d+)[°od: ] ?(\d+(?:[.,]\d+)?)(?:['’′: ] ?(?:(\d+(?:[.,]\d+)?) ?(?:"|”|''|′′)?)?)?$/;

/** Longer cells are not numbers, and the patterns here need never see them. */
const LONGEST = 80;

export function isMissing(cell: Cell | undefined): boolean {
  return cell === undefined || cell === "" || (typeof cell === "string" && cell.length < 5 && MISSING.test(cell));
}

/** Undoes typography: wide digits, dashes for minus, spaces between thousands, accountants' negatives, a comment. */
function tidy(cell: string): string {
  const text = cell.split(" #", 1)[0];
  if (text.length > LONGEST) return "";
  return text
    .normalize("NFKC")
    .replace(/[−–‐]/g, "-")
    .replace(/\0|\p{Cf}|^'/gu, "")
    .trim()
    .replace(/(?<=\d)[ '’](?=\d{3}(\D|$))/g, "")
    .replace(/^\((.*\d)\)$|^(.*\d)-$/, "-$1$2");
}

function withMark(text: string, mark: Mark): number {
  const bare = GROUPED[mark].test(text) ? text.replaceAll(mark === "point" ? "," : ".", "") : text;
  if (mark === "comma" && bare.includes(".")) return NaN;
  const plain = mark === "comma" ? bare.replace(",", ".") : bare;
  return PLAIN.test(plain) && Number.isFinite(Number(plain)) ? Number(plain) : NaN;
}

/** The value with each decimal mark: NaN where the text cannot be read so. 1,234 has two values. */
export function bothWays(cell: string): Record<Mark, number> {
  const text = tidy(cell);
  return { point: withMark(text, "point"), comma: withMark(text, "comma") };
}

/** The quick path, for a number as programs write it. Anything else is NaN. */
export function plainNumber(text: string): number {
  // Number() also takes "", 0x10, 0b1 and Infinity.
  if (text === "" || (text.charCodeAt(0) === 48 && text.charCodeAt(1) > 57)) return NaN;
  const value = Number(text);
  return Number.isFinite(value) ? value : NaN;
}

export function isNumber(cell: Cell | undefined): boolean {
  if (typeof cell !== "string") return cell !== undefined;
  if (!Number.isNaN(plainNumber(cell))) return true;
  const { point, comma } = bothWays(cell);
  return !Number.isNaN(point) || !Number.isNaN(comma);
}

/** Degrees as 44.5°, 63.5 W or 44°28'42"N; NaN if the text is none of these. */
export function angle(cell: string): number {
  if (cell.length > LONGEST) return NaN;
  const text = cell.normalize("NFKC").replace("−", "-");
  const side = /^[NSEW]|[NSEW]$/i.exec(text)?.[0] ?? "";
  const size = text.replace(side, "").trim();
  const sign = /[SW]/i.test(side) ? -1 : 1;
  if (side !== "" && size.startsWith("-")) return NaN;
  const parts = SEXAGESIMAL.exec(size);
  if (!parts) return sign * plainNumber(size.replace(/[°o]$/, "").replace(",", "."));
  const [degrees, minutes, seconds] = parts.slice(2).map((part = "0") => Number(part.replace(",", ".")));
  if (minutes >= 60 || seconds > 60) return NaN;
  return (parts[1] === "-" ? -1 : sign) * (degrees + minutes / 60 + seconds / 3600);
}
