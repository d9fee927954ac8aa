// Times and amounts as the station's page writes them.
import type { Tick } from "../chart.js";

export const [MINUTE, HOUR, DAY] = [60, 3600, 86_400];

const UNITS = Object.entries({ s: 1, min: MINUTE, h: HOUR, d: DAY }).map(([unit, size]) => [size, unit] as const);
const TICK_STEPS = [
  ...[1, MINUTE].flatMap((unit) => [1, 2, 5, 10, 15, 30].map((count) => count * unit)),
  ...[1, 2, 3, 6, 12].map((count) => count * HOUR),
  ...[1, 2, 7, 14].map((count) => count * DAY),
];

export const percentText = (share: number): string => `${Math.round(100 * share)}%`;

export const daysText = (days: number): string => days.toFixed(days < 9.95 ? 1 : 0);

export function durationText(seconds: number): string {
  if (seconds < 100) return `${Math.max(0, Math.floor(seconds))} s`;
  if (seconds < 100 * MINUTE) return `${Math.round(seconds / MINUTE)} min`;
  return seconds < 2 * DAY ? `${Math.round(seconds / HOUR)} h` : `${Math.round(seconds / DAY)} d`;
}

export interface TimeWording {
  /** With the day, unless that is the day of `now`. */
  text(t: number, now: number): string;
  ticks(from: number, until: number, pixels: number): Tick[];
}

const stepFor = (seconds: number, pixels: number, labelPixels: number): number =>
  TICK_STEPS.find((step) => (step * pixels) / seconds >= labelPixels) ?? TICK_STEPS.at(-1)!;

function multiples(step: number, from: number, until: number): number[] {
  const first = Math.ceil(from / step);
  return Array.from({ length: Math.floor(until / step) - first + 1 }, (_, i) => (first + i) * step);
}

function elapsedText(t: number): string {
  const [days, hours, minutes, seconds] = [t / DAY, (t / HOUR) % 24, (t / MINUTE) % 60, t % 60].map(Math.floor);
  const twoDigits = (count: number): string => String(count).padStart(2, "0");
  return `${days > 0 ? `${days} d ` : ""}${hours}:${twoDigits(minutes)}:${twoDigits(seconds)}`;
}

/** Since a rehearsal began. */
export const ELAPSED: TimeWording = {
  text: elapsedText,
  ticks(from, until, pixels) {
    // While the count stays short, "5 min" leaves room for more marks than "0:05:00" does.
    const short = stepFor(until - from, pixels, 44);
    const [size, unit] = UNITS.findLast(([seconds]) => seconds <= short)!;
    if (until < 100 * size) return multiples(short, from, until).map((t) => [t, t === 0 ? "0" : `${t / size} ${unit}`]);
    const step = stepFor(until - from, pixels, until < DAY ? 58 : 84);
    return multiples(step, from, until).map((t) => [t, elapsedText(t)]);
  },
};

const format = (options: Intl.DateTimeFormatOptions): ((t: number) => string) => {
  const formatter = new Intl.DateTimeFormat(undefined, { hourCycle: "h23", ...options });
  return (t) => formatter.format(1000 * t);
};
const dayText = format({ month: "short", day: "numeric" });
const minuteText = format({ hour: "2-digit", minute: "2-digit" });
const secondText = format({ hour: "2-digit", minute: "2-digit", second: "2-digit" });
const secondsAheadOfUtc = (t: number): number => -MINUTE * new Date(1000 * t).getTimezoneOffset();

/** Unix time, in the browser's time zone. */
export const LOCAL: TimeWording = {
  text: (t, now) =>
    dayText(t) === dayText(now) && now - t < 2 * DAY ? secondText(t) : `${dayText(t)} ${secondText(t)}`,
  ticks(from, until, pixels) {
    const step = stepFor(until - from, pixels, until - from < 5 * MINUTE ? 66 : 50);
    const ahead = secondsAheadOfUtc(until);
    return multiples(step, from + ahead, until + ahead).map((local) => {
      // The clocks may have been changed in between.
      const t = local - secondsAheadOfUtc(local - ahead);
      return [t, (step < MINUTE ? secondText : local % DAY === 0 ? dayText : minuteText)(t)];
    });
  },
};
