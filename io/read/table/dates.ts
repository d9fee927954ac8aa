/** Dates and times of day in the usual spellings. Nothing here depends on the machine's time zone or language. */

export interface Moment {
  /** Seconds since 1970 if the day comes first, and if the month does. NaN where there is no such date. */
  dmy: number;
  mdy: number;
  /** "dotted" is 01.02.2024, which has the day first wherever it is written. "clock" has no date. */
  style: "date" | "dotted" | "clock";
  zoned: boolean;
}

const MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];
// prettier-ignore
const ZONE_HOURS = new Map(Object.entries({
  z: 0, utc: 0, gmt: 0, wet: 0, west: 1, bst: 1, cet: 1, cest: 2, eet: 2, eest: 3, jst: 9, aest: 10, aedt: 11,
  ast: -4, adt: -3, est: -5, edt: -4, cst: -6, cdt: -5, mst: -7, mdt: -6, pst: -8, pdt: -7,
}));

const ISO = /^(\d{4})-(\d\d)-(\d\d)[T ]([01]\d|2[0-3]):([0-5]\d):([0-5]\d(?:\.\d+)?)(Z?)$/;
const COMPACT = /^(\d{4})(\d\d)(\d\d)[t_ -]?(\d\d)(\d\d)(\d\d)/;
const CLOCK =
  /(\d{1,2}):(\d\d)(?::(\d\d))?([.,]\d+)? ?(?:([ap])\.?m\b\.?)? ?([a-z]{1,4}\b)? ?(?:([+-])(\d\d?):?(\d\d)?(?!\d))?/;
const WEEKDAY = /^(mon|tue|wed|thu|fri|sat|sun)[a-z]*/;

function midnight(year: number, month: number, day: number): number {
  const fullYear = year >= 100 ? year : year + (year < 70 ? 2000 : 1900);
  const ms = Date.UTC(fullYear, month - 1, day);
  const real = month >= 1 && month <= 12 && day >= 1 && (day <= 28 || ms < Date.UTC(fullYear, month, 1));
  return real ? ms / 1000 : NaN;
}

function dayOf(text: string): [dmy: number, mdy: number] {
  const parts = text
    .replace(WEEKDAY, "")
    .replace(/(?<=\d)(st|nd|rd|th)\b|(?<=\d)t\b|\bat\b|[年月日]/g, " ")
    .match(/\p{L}+|\d+/gu);
  if (parts?.length !== 3) return [NaN, NaN];
  const named = parts.findIndex((part) => !/^\d/.test(part));
  const [a, b, c] = parts.map((part, i) => (i === named ? MONTHS.indexOf(part.slice(0, 3)) + 1 : Number(part)));
  if (/^\d{4}$/.test(parts[0])) return [midnight(a, b, c), midnight(a, b, c)];
  return [named === 0 ? midnight(c, a, b) : midnight(c, b, a), named === 1 ? midnight(c, b, a) : midnight(c, a, b)];
}

/** Seconds after midnight UTC. */
function timeOfDay([, first, second, third, fraction, half, zone, sign, zoneHours, zoneMinutes]: string[]): number {
  // Spreadsheets show 00:05.2 for minutes and seconds.
  const [hours, minutes, seconds] = (fraction && !third ? [0, first, second] : [first, second, third ?? 0]).map(Number);
  if (hours > (half ? 12 : 24) || minutes > 59 || seconds > 60) return NaN;
  const hour = half ? (hours % 12) + (half === "p" ? 12 : 0) : hours;
  const offset = sign
    ? Number(sign + 1) * (Number(zoneHours) + Number(zoneMinutes ?? 0) / 60)
    : ZONE_HOURS.get(zone ?? "z");
  return (hour - (offset ?? NaN)) * 3600 + minutes * 60 + seconds + Number(fraction?.replace(",", ".") ?? 0);
}

export function momentOf(cell: string): Moment | undefined {
  if (cell.length > 80) return undefined;
  const iso = ISO.exec(cell);
  if (iso) {
    const seconds = midnight(+iso[1], +iso[2], +iso[3]) + 3600 * +iso[4] + 60 * +iso[5] + +iso[6];
    return Number.isNaN(seconds) ? undefined : { dmy: seconds, mdy: seconds, style: "date", zoned: iso[7] !== "" };
  }
  const text = cell
    .normalize("NFKC")
    .toLowerCase()
    .replace(/ \(.*\)$/, "")
    .replace(COMPACT, "$1-$2-$3 $4:$5:$6")
    .replace(/^(\d{4}):(\d\d):/, "$1-$2-");
  const clock = CLOCK.exec(text);
  const seconds = clock ? timeOfDay(clock) : 0;
  const date = (clock ? text.replace(clock[0], " ") : text).trim();
  const [dmy, mdy] = clock && date === "" ? [0, 0] : dayOf(date);
  if (Number.isNaN(seconds) || (Number.isNaN(dmy) && Number.isNaN(mdy))) return undefined;
  const style = date === "" ? "clock" : /^\d+\. ?\d+\./.test(date) ? "dotted" : "date";
  return { dmy: dmy + seconds, mdy: mdy + seconds, style, zoned: Boolean(clock?.[6] ?? clock?.[7]) };
}
