import { type Chart, chartSvg, type Series, seriesColour } from "../chart.js";
import { element, numberText, setText } from "./dom.js";
import { heightAt, rowAt } from "./moment.js";

export interface Clock {
  readonly t: number;
  seek(t: number): void;
}

/** Its x axis is the time. */
export type TimeChart = Chart & { xRange: [from: number, until: number] };

const valueOf = ({ points, style }: Series, t: number): number | undefined =>
  style === "steps" ? points[Math.max(0, rowAt(points, t))]?.[1] : heightAt(points, t);

/** A chart with a cursor at the page's time, and each series' value there. A press on it moves the time. */
export class ChartCard {
  readonly root: HTMLElement;
  private readonly cursor = element("div", { className: "cursor" });
  private readonly frame = element("div", { className: "frame" });
  private readonly values: HTMLElement[];
  private digits = 4;
  private plot = { left: 0, width: 1 };

  constructor(
    private chart: TimeChart,
    private readonly clock: Clock,
    private readonly height = 104,
  ) {
    const { frame } = this;
    this.values = chart.series.map(() => element("b"));
    const keys = chart.series.map(({ name }, i) => {
      const swatch = element("i");
      swatch.style.background = seriesColour(i);
      return element("span", {}, swatch, `${name} `, this.values[i]);
    });
    const title = element("h2", {}, chart.title, element("small", {}, chart.unit ?? ""));
    this.root = element("section", { className: "card" }, title, element("p", { className: "keys" }, ...keys), frame);
    frame.style.height = `${height}px`;
    this.replace(chart);
    new ResizeObserver(() => this.draw()).observe(frame);
    frame.onpointerdown =
      frame.onpointermove =
      frame.onclick =
        (event: MouseEvent) => {
          const [from, until] = this.chart.xRange;
          const share = (event.clientX - frame.getBoundingClientRect().left - this.plot.left) / this.plot.width;
          // A finger that comes down may only be about to scroll the page.
          const pressed = event.buttons === 1 && (event as PointerEvent).pointerType !== "touch";
          if (pressed || event.type === "click") clock.seek(from + Math.min(1, Math.max(0, share)) * (until - from));
        };
  }

  /** The same series, with other points. */
  replace(chart: TimeChart): void {
    this.chart = chart;
    const ys = chart.series.flatMap(({ points }) => points.map(([, y]) => y));
    // A battery that goes from 100 to 99.96 needs more digits than a count does.
    this.digits = Math.min(7, 4 + Math.floor(Math.log10(Math.max(...ys) / (Math.max(...ys) - Math.min(...ys))))) || 4;
    this.draw();
  }

  show(): void {
    const { t } = this.clock;
    const [from, until] = this.chart.xRange;
    const progress = Math.min(1, Math.max(0, (t - from) / (until - from)));
    this.cursor.style.transform = `translateX(${this.plot.left + progress * this.plot.width}px)`;
    this.chart.series.forEach((series, i) => {
      const value = valueOf(series, t);
      setText(this.values[i], value === undefined ? "none" : numberText(value, Math.max(4, this.digits)));
    });
  }

  private draw(): void {
    const { frame, height } = this;
    // A card that is not on the page has no width.
    if (frame.clientWidth === 0) return;
    frame.innerHTML = chartSvg(this.chart, { width: frame.clientWidth, height, bare: true });
    const { x, width } = frame.querySelector<SVGRectElement>(".plot")!;
    this.plot = { left: x.baseVal.value, width: width.baseVal.value };
    frame.append(this.cursor);
    this.show();
  }
}
