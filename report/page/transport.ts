import { type Chart, numberTicks, roundStep } from "../chart.js";
import type { Timeline } from "../scene.js";
import type { TimeChart } from "./chart-card.js";
import { byId, element, setText } from "./dom.js";

/** At the usual speed, the whole timeline takes about this many seconds to play. */
const PLAY_SECONDS = { s: 60, updates: 20, m: 5 };
const SPEED_FACTORS = [0.001, 0.01, 0.1, 0.2, 0.5, 1, 2, 5, 10];
const STEPS = 1000;

/** Long runs are told in hours. */
const unitOf = ({ from, until, unit }: Timeline): [size: number, name: string] =>
  unit === "s" && until - from > 36_000 ? [3600, "h"] : [1, unit];

export function overTimeline(chart: Chart, timeline: Timeline): TimeChart {
  const [size] = unitOf(timeline);
  return {
    ...chart,
    xRange: [timeline.from, timeline.until],
    xTicks: (low, high, pixels) => numberTicks(low / size, high / size, pixels).map(([x, label]) => [x * size, label]),
  };
}

export function timeText(t: number, timeline: Timeline): string {
  const { from, until, unit } = timeline;
  if (unit === "updates") return String(Math.floor(t));
  const [size, name] = unitOf(timeline);
  const decimals = Math.min(6, Math.max(1, 3 - Math.floor(Math.log10((until - from) / size))));
  return `${(t / size).toFixed(decimals)} ${name}`;
}

/** The page's clock, with its play button, slider and speed. */
export class Transport {
  t: number;
  playing = false;
  private lastMs: number | undefined;
  private readonly slider = byId<HTMLInputElement>("time");
  private readonly speed = byId<HTMLSelectElement>("speed");
  private readonly stepSize: number;

  constructor(
    readonly timeline: Timeline,
    private readonly onChange: () => void,
  ) {
    const { from, until, unit, opensAt = from } = timeline;
    this.t = opensAt;
    const steps = unit === "updates" ? until - from : STEPS;
    this.stepSize = (until - from) / steps;
    this.slider.max = String(steps);
    this.slider.oninput = () =>
      this.seek(this.slider.valueAsNumber === steps ? until : from + this.slider.valueAsNumber * this.stepSize);
    byId("play").onclick = () => this.toggle();
    const usual = roundStep((until - from) / PLAY_SECONDS[unit]);
    const speeds = SPEED_FACTORS.map((factor) => Number((factor * usual).toPrecision(3)));
    for (const speed of new Set([...speeds, 1].sort((a, b) => a - b))) {
      const label = unit === "s" ? `${speed}×` : `${speed} ${unit}/s`;
      this.speed.append(element("option", { value: String(speed) }, label));
    }
    this.speed.value = String(speeds[SPEED_FACTORS.indexOf(1)]);
    byId("transport").hidden = false;
  }

  /** From 0 to 1. */
  private get progress(): number {
    return (this.t - this.timeline.from) / (this.timeline.until - this.timeline.from);
  }

  seek(t: number): void {
    this.t = Math.min(this.timeline.until, Math.max(this.timeline.from, t));
    this.onChange();
  }

  step(count: number): void {
    this.playing = false;
    this.seek(this.t + count * this.stepSize);
  }

  toggle(): void {
    this.playing = !this.playing;
    this.lastMs = undefined;
    this.seek(this.playing && this.progress >= 1 ? this.timeline.from : this.t);
  }

  /** Once for each frame that is drawn. */
  tick(nowMs: number): void {
    const { timeline, slider } = this;
    if (this.playing) {
      // A tab that was hidden goes on from where it was.
      this.seek(this.t + (Number(this.speed.value) * Math.min(250, nowMs - (this.lastMs ?? nowMs))) / 1000);
      this.lastMs = nowMs;
      this.playing = this.progress < 1;
    }
    const [now, end] = [timeText(this.t, timeline), timeText(timeline.until, timeline)];
    slider.valueAsNumber = (this.t - timeline.from) / this.stepSize;
    slider.ariaValueText = now;
    byId("clock").textContent = `${now} of ${end}${timeline.unit === "updates" ? " updates" : ""}`;
    setText(byId("play"), this.playing ? "Pause" : "Play");
  }
}
