// Line charts as SVG text. It needs neither Node nor a browser, so the page and the command line share it.
import { escaped } from "./markup.js";

export interface Series {
  name: string;
  /** In order of x. `low` and `high` draw an error bar. */
  points: [x: number, y: number, low?: number, high?: number][];
  /** A line by default. `steps` holds each value until the next; `dots` marks each point as well. */
  style?: "steps" | "dots";
  /** Points that are further apart in x than this are not joined. */
  longestGap?: number;
}

export type Tick = [value: number, label: string];

export interface Chart {
  title: string;
  /** Of y. */
  unit?: string;
  xLabel?: string;
  /** Names for x = 0, 1, 2 and so on, where x is not a quantity. */
  categories?: string[];
  /** By default the axes span the points. */
  xRange?: [number, number];
  /** Marks the x axis where plain numbers will not do, as for clock times. */
  xTicks?: (low: number, high: number, pixels: number) => Tick[];
  fromZero?: boolean;
  /** The y axis is marked at whole numbers only. */
  counts?: boolean;
  series: Series[];
}

export interface ChartOptions {
  width?: number;
  height?: number;
  /** Leaves out the title, the legend and the style sheet, for a page that has its own. */
  bare?: boolean;
}

/** Told apart with any common colour blindness; after the colours run out, lines are dashed. */
const LIGHT = ["#1467c2", "#c85200", "#0a7f5c", "#a4409a", "#5d6775", "#8a6d00"];
const DARK = ["#5aabff", "#ffa04d", "#3fcf9f", "#e58fdb", "#a7b1c0", "#e3c94d"];
const CHARACTER_PIXELS = 6.6;
const LINE_PIXELS = 17;

const palette = (colours: string[], paper: string, ink: string, rule: string): string =>
  `.chart{${colours.map((colour, i) => `--series-${i}:${colour};`).join("")}` +
  `--paper:${paper};--ink:${ink};--rule:${rule}}`;

const STYLE =
  palette(LIGHT, "#fff", "#333c48", "#e2e6ec") +
  `@media(prefers-color-scheme:dark){${palette(DARK, "#151a22", "#c5cdd9", "#2b3441")}}` +
  ".chart{font:11px system-ui,sans-serif;background:var(--paper)}.chart text{fill:var(--ink)}" +
  ".chart .rule{stroke:var(--rule)}";

export const seriesColour = (index: number): string =>
  `var(--series-${index % LIGHT.length},${LIGHT[index % LIGHT.length]})`;

/** 1, 2 or 5 times a power of ten, and at least `least`. */
export function roundStep(least: number): number {
  const power = 10 ** Math.floor(Math.log10(least));
  return power * ([1, 2, 5].find((factor) => factor * power >= least) ?? 10);
}

function spanOf(values: number[]): [number, number] {
  if (values.length === 0) return [0, 1];
  const [low, high] = [Math.min, Math.max].map((pick) => values.reduce((a, b) => pick(a, b)));
  if (high - low > 1e-9 * Math.abs(high)) return [low, high];
  return low === 0 ? [0, 1] : [low - Math.abs(low) / 10, high + Math.abs(high) / 10];
}

function ticksWithin(low: number, high: number, step: number): Tick[] {
  const first = Math.ceil(low / step - 1e-6);
  return Array.from({ length: Math.floor(high / step + 1e-6) - first + 1 }, (_, i) => {
    const value = Number(((first + i) * step).toPrecision(12));
    const [size, suffix] = step >= 1e6 ? [1e6, "M"] : step >= 1e4 ? [1e3, "k"] : [1, ""];
    return [value, value === 0 ? "0" : `${value / size}${suffix}`];
  });
}

/** Round numbers for an x axis that is this many pixels long. */
export const numberTicks = (low: number, high: number, pixels: number): Tick[] =>
  ticksWithin(low, high, roundStep((high - low) / Math.max(2, pixels / 45)));

const pixels = (value: number): number => Math.round(10 * value) / 10;

function text(x: number, y: number, anchor: string, content: string, more = ""): string {
  return `<text x="${pixels(x)}" y="${pixels(y)}" text-anchor="${anchor}"${more}>${escaped(content)}</text>`;
}

const strokeOf = (index: number): string =>
  `fill="none" stroke-width="1.75" stroke-linejoin="round" style="stroke:${seriesColour(index)}"` +
  (index >= LIGHT.length ? ' stroke-dasharray="5 3"' : "");

/** The title, and the legend in as many lines as it takes. */
function heading({ title, unit, series }: Chart, width: number): { markup: string; height: number } {
  let markup = text(10, 19, "start", unit ? `${title} (${unit})` : title, ' font-size="13" font-weight="600"');
  let [x, y] = [10, 38];
  series.forEach(({ name }, i) => {
    const needed = 34 + CHARACTER_PIXELS * name.length;
    if (x > 10 && x + needed > width) [x, y] = [10, y + LINE_PIXELS];
    markup += `<path d="M${pixels(x)} ${y - 4}h16" ${strokeOf(i)}/>${text(x + 21, y, "start", name)}`;
    x += needed;
  });
  return { markup, height: y + 8 };
}

function seriesMarkup({ points, style, longestGap = Infinity }: Series, index: number, toX: Scale, toY: Scale): string {
  let [line, bars, dots] = ["", "", ""];
  points.forEach(([x, y, low, high], i) => {
    const [left, top] = [toX(x), toY(y)];
    line +=
      i === 0 || x - points[i - 1][0] > longestGap
        ? `M${left} ${top}`
        : style === "steps"
          ? `H${left}V${top}`
          : `L${left} ${top}`;
    if (Number.isFinite(low! + high!)) bars += `M${left} ${toY(low!)}m-4 0h8m-4 0V${toY(high!)}m-4 0h8`;
    if (style === "dots" || points.length === 1) dots += `<circle cx="${left}" cy="${top}" r="3"/>`;
  });
  return `<path d="${line}${bars}" ${strokeOf(index)}/><g style="fill:${seriesColour(index)}">${dots}</g>`;
}

type Scale = (value: number) => number;

/** A chart as an SVG document that follows the viewer's light or dark theme. Points that are not finite are left out. */
export function chartSvg(chart: Chart, { width = 640, height = 360, bare = false }: ChartOptions = {}): string {
  const { categories, xLabel } = chart;
  const series = chart.series.map((one) => ({ ...one, points: one.points.filter(([x, y]) => Number.isFinite(x + y)) }));
  const points = series.flatMap((one) => one.points);
  const head = bare ? { markup: "", height: 0 } : heading(chart, width);
  const [top, bottom] = [head.height + 7, Math.max(head.height + 60, height - (xLabel ? 38 : 20))];

  const ys = points.flatMap(([, ...values]) => values).filter((y): y is number => Number.isFinite(y));
  // A share that stays at 100% would otherwise get room above it.
  const flatShare = chart.unit === "%" && ys.every((y) => y === ys[0]);
  const ySpan = spanOf(chart.fromZero || flatShare ? [0, ...ys] : ys);
  const yStep = Math.max(chart.counts ? 1 : 0, roundStep((ySpan[1] - ySpan[0]) / Math.max(3, (bottom - top) / 40)));
  const [yLow, yHigh] = [Math.floor(ySpan[0] / yStep + 1e-6) * yStep, Math.ceil(ySpan[1] / yStep - 1e-6) * yStep];
  const yTicks = ticksWithin(yLow, yHigh, yStep);
  const left = Math.max(44, 12 + CHARACTER_PIXELS * Math.max(...yTicks.map(([, label]) => label.length)));
  const right = width - 16;

  const [xLow, xHigh] = categories ? [-0.5, categories.length - 0.5] : spanOf(chart.xRange ?? points.map(([x]) => x));
  const xTicks =
    categories?.map((name, i) => [i, name] as const) ?? (chart.xTicks ?? numberTicks)(xLow, xHigh, right - left);
  const toX: Scale = (x) => pixels(left + ((x - xLow) / (xHigh - xLow)) * (right - left));
  const toY: Scale = (y) => pixels(bottom - ((y - yLow) / (yHigh - yLow)) * (bottom - top));

  const whole = bottom + (xLabel ? 38 : 20);
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" class="chart" width="${width}" height="${whole}"`,
    ` viewBox="0 0 ${width} ${whole}" role="img" aria-label="${escaped(chart.title)}">`,
    bare ? "" : `<style>${STYLE}</style>`,
    head.markup,
    `<rect class="plot" x="${pixels(left)}" y="${top}" width="${pixels(right - left)}" height="${bottom - top}" fill="none"/>`,
    ...yTicks.map(
      ([y, label]) =>
        `<path class="rule" d="M${pixels(left)} ${toY(y)}H${right}"/>${text(left - 6, toY(y) + 4, "end", label)}`,
    ),
    ...xTicks.map(
      ([x, label]) => `<path class="rule" d="M${toX(x)} ${bottom}v4"/>${text(toX(x), bottom + 16, "middle", label)}`,
    ),
    xLabel ? text((left + right) / 2, whole - 6, "middle", xLabel) : "",
    // Where lines coincide, the first is seen.
    ...series.map((one, i) => seriesMarkup(one, i, toX, toY)).reverse(),
    "</svg>",
  ].join("");
}
