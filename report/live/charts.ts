import type { SiteDescription } from "../../io/station/api.js";
import type { Sample } from "../../station/live/state.js";
import type { Chart, Series } from "../chart.js";
import { ChartCard, type TimeChart } from "../page/chart-card.js";
import { byId } from "../page/dom.js";
import type { Playback } from "./playback.js";
import { MOST_SAMPLES, SAMPLE_SECONDS, type SpanData } from "./span.js";
import type { TimeWording } from "./wording.js";

const CHART_PIXELS = 88;
/** After this many samples are missed, the station was not running, and the line is broken. */
const MISSED_SAMPLES = 4;

function chartsOf({ barrier, crossing }: SiteDescription, samples: readonly Sample[], seconds: number): Chart[] {
  const longestGap = MISSED_SAMPLES * Math.max(SAMPLE_SECONDS, seconds / MOST_SAMPLES);
  const series = (name: string, field: keyof Sample, scale = 1): Series => ({
    name,
    style: "steps",
    longestGap,
    points: samples.flatMap(({ t, [field]: value }): Series["points"] =>
      value === null ? [] : [[t, Math.round(100 * scale * value) / 100]],
    ),
  });
  const distances = [series("best case", "bestCase"), series("worst case", "worstCase")];
  return [
    { title: "Nodes", counts: true, series: [series("heard", "heard"), series("awake", "awake")] },
    { title: "Targets", counts: true, series: [series("present", "targets")] },
    ...(barrier ? [{ title: "Barrier", unit: "%", series: [series("covered", "barrierCovered", 100)] }] : []),
    ...(crossing ? [{ title: "Coverage distances", unit: "m", series: distances }] : []),
    { title: "Battery", unit: "%", series: [series("lowest", "leastCharge", 100)] },
    { title: "Reports", unit: "a second", series: [series("received", "reportsPerSecond")] },
  ];
}

/** The charts of the span that the slider covers. */
export class Charts {
  private readonly cards: ChartCard[];

  constructor(
    private readonly site: SiteDescription,
    playback: Playback,
    private readonly times: TimeWording,
  ) {
    this.cards = this.over([0, 0], []).map((chart) => new ChartCard(chart, playback, CHART_PIXELS));
    byId("charts").append(...this.cards.map(({ root }) => root));
  }

  replace({ window, samples }: SpanData): void {
    byId("charts").hidden = false;
    this.over(window, samples).forEach((chart, i) => this.cards[i].replace(chart));
  }

  show(): void {
    for (const card of this.cards) card.show();
  }

  private over([from, until]: [number, number], samples: readonly Sample[]): TimeChart[] {
    const xRange: [number, number] = [from, Math.max(until, from + SAMPLE_SECONDS)];
    const axes = { fromZero: true, xRange, xTicks: this.times.ticks };
    return chartsOf(this.site, samples, until - from).map((chart) => ({ ...chart, ...axes }));
  }
}
