import { quoted, type Request } from "../request.js";
import { momentOf } from "./dates.js";
import { type Name, SECONDS_IN } from "./names.js";

const DAY = 86400;
/** No run starts three years in, so a later time counts from some epoch. */
const EPOCH_SECONDS = 1e8;
/** The years 2000 to 2050 as a spreadsheet's day numbers. */
const SERIAL_DAYS = [36526, 54789];

const least = (values: number[]): number => values.reduce((a, b) => Math.min(a, b), Infinity);
const most = (values: number[]): number => values.reduce((a, b) => Math.max(a, b), -Infinity);

/** Rounded, since a double holds seconds since 1970 only to a fraction of a microsecond. */
function fromEarliest(values: number[], scale = 1, steps = 1e6): number[] {
  const start = least(values);
  return values.map((value) => Math.round((value - start) * scale * steps) / steps);
}

/** Gathers a time column, whose meaning is only known once all of it has been seen. */
export class Times {
  private readonly numbers: number[] = [];
  private readonly dates = { dmy: [] as number[], mdy: [] as number[] };
  /** The first date that rules out each order, and the first that could have either. */
  private readonly example: Partial<Record<"dmy" | "mdy" | "either", { text: string; line: number }>> = {};
  private readonly seen = new Set<string>();

  constructor(
    private readonly request: Request,
    private readonly name?: Name,
  ) {}

  addNumber(value: number, line: number): void {
    if (this.dates.dmy.length > 0) throw this.request.error(`the time ${value} is a number among dates`, line);
    this.numbers.push(value);
  }

  addDate(text: string, line: number): void {
    const moment = momentOf(text);
    if (!moment) {
      throw this.request.error(`the time ${quoted(text)} is neither seconds nor a date like 2024-01-31 12:00:00`, line);
    }
    if (this.numbers.length > 0) throw this.request.error(`the time ${quoted(text)} is a date among numbers`, line);
    const { dmy, mdy, style, zoned } = moment;
    if (dmy !== mdy) this.example[Number.isNaN(dmy) ? "dmy" : Number.isNaN(mdy) ? "mdy" : "either"] ??= { text, line };
    this.seen.add(style).add(zoned ? "zoned" : "local");
    if (this.seen.has("clock") && (this.seen.has("date") || this.seen.has("dotted"))) {
      throw this.request.error(`at ${quoted(text)}, times with a date and times without one are mixed`, line);
    }
    this.dates.dmy.push(dmy);
    this.dates.mdy.push(mdy);
  }

  seconds(): number[] {
    return this.dates.dmy.length > 0 ? this.fromDates() : this.fromNumbers();
  }

  private fromDates(): number[] {
    const { request, example, seen } = this;
    const known = request.options.dateOrder ?? (example.dmy ? "mdy" : example.mdy || seen.has("dotted") ? "dmy" : null);
    const order = known ?? "dmy";
    const wrong = example[order];
    if (wrong) {
      const first = order === "dmy" ? "day" : "month";
      const why = request.options.dateOrder ? `as ${request.option("dateOrder")} says` : "as other rows have it";
      throw request.error(`${quoted(wrong.text)} is no date with the ${first} first, ${why}`, wrong.line);
    }
    const seconds = fromEarliest(this.dates[order]);
    // Within one day, both orders give the same seconds.
    if (!known && example.either && fromEarliest(this.dates.mdy).some((t, i) => Math.abs(t - seconds[i]) > 1)) {
      const cause = `${quoted(example.either.text)} may have the day or the month first`;
      throw request.error(`${cause}; say which with ${request.option("dateOrder", "dmy or mdy")}`, example.either.line);
    }
    if (seen.has("zoned") && seen.has("local"))
      request.warn("only some times have a zone; the others were read as UTC");
    if (seen.has("clock") && most(seconds) > DAY * 0.9) {
      request.warn("the times have no date and were read as one day; if they pass midnight, add the date");
    }
    return seconds;
  }

  private fromNumbers(): number[] {
    const { request, numbers, name } = this;
    if (numbers.length === 0) return numbers;
    const start = least(numbers);
    const scale = request.options.timeScale ?? SECONDS_IN.get(name?.unit ?? "") ?? this.guessScale(start);
    if (start * scale < EPOCH_SECONDS) {
      // Fifteen digits keep 0.04 * 790 from becoming 31.600000000000001.
      const seconds = scale === 1 ? numbers : numbers.map((value) => Number((value * scale).toPrecision(15)));
      if (!seconds.every(Number.isFinite)) throw request.error("a time is too large");
      return seconds;
    }
    if (!Number.isFinite(most(numbers) * scale * 1e6)) throw request.error("a time is too large");
    request.warn(`the times count from a distant epoch, so the earliest, ${start}, became 0 s`);
    return fromEarliest(numbers, scale, scale === DAY ? 1e3 : 1e6);
  }

  private guessScale(start: number): number {
    const { request, numbers } = this;
    const key = this.name?.key ?? "t";
    if (key.startsWith("frame")) {
      request.warn(`a frame was read as one second; give its length with ${request.option("timeScale", "0.04")}`);
    } else if (key !== "t" && start >= SERIAL_DAYS[0] && most(numbers) <= SERIAL_DAYS[1]) {
      if (/dat(e|um)/.test(key)) return DAY;
      if (!numbers.every(Number.isInteger)) {
        const fix = request.option("timeScale", `1 or ${DAY}`);
        throw request.error(`the time ${numbers[0]} may be seconds or a spreadsheet's days; say which with ${fix}`);
      }
    } else if (start >= EPOCH_SECONDS * 1e3) {
      const [scale, unit] = start < 1e14 ? [1e-3, "milli"] : start < 1e17 ? [1e-6, "micro"] : [1e-9, "nano"];
      request.warn(`the times were read as ${unit}seconds; for another unit give ${request.option("timeScale")}`);
      return scale;
    }
    return 1;
  }
}
