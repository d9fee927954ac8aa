import { Picture } from "../../station/live/picture.js";
import type { Update } from "../../station/live/state.js";
import { byId, element, setText } from "../page/dom.js";
import type { Client } from "./client.js";
import { errand } from "./errand.js";
import type { Feed } from "./feed.js";
import { Trails } from "./trails.js";
import { DAY, HOUR, MINUTE, type TimeWording } from "./wording.js";

const SPANS = {
  "10 min": 10 * MINUTE,
  "1 hour": HOUR,
  "6 hours": 6 * HOUR,
  "1 day": DAY,
  "7 days": 7 * DAY,
  "30 days": 30 * DAY,
};
const SPEEDS = [1, 2, 5, 10, 60, 600, 3600];
const STEPS = 1000;
const FETCH_REST_MS = 100;
/** A tab that was hidden goes on from where it was. */
const LONGEST_FRAME_MS = 250;

/** The page's clock: the present, or a time in the history, with the controls that move it. */
export class Playback {
  /** The picture of the time that was last asked for. Absent while live, and until the first answer. */
  past: { picture: Picture; trails: Trails; t: number } | undefined;
  playing = false;
  /** Absent while live. The slider's `end` then stands still, so that it does not slide from under the hand. */
  private back: { t: number; end: number } | undefined;
  private lastMs: number | undefined;
  private readonly slider = byId<HTMLInputElement>("time");
  private readonly span = byId<HTMLSelectElement>("span");
  private readonly speed = byId<HTMLSelectElement>("speed");
  private readonly fetchPast: () => void;

  constructor(
    private readonly feed: Feed,
    private readonly client: Client,
    private readonly times: TimeWording,
    private readonly onChange: () => void,
    failed: (error: unknown) => void,
  ) {
    const { slider, span, speed } = this;
    this.fetchPast = errand(
      () => this.loadPast(),
      FETCH_REST_MS,
      (error) => {
        // What is on the map must be of the time on the clock.
        if (this.past && this.back) [this.playing, this.back.t] = [false, this.past.t];
        else this.goLive();
        failed(error);
      },
    );
    span.append(...Object.entries(SPANS).map(([name, seconds]) => element("option", { value: String(seconds) }, name)));
    speed.append(...SPEEDS.map((factor) => element("option", { value: String(factor) }, `${factor}×`)));
    span.onchange = () => {
      if (this.back) this.centreOn(this.back.t);
      onChange();
    };
    slider.oninput = () => {
      const [from, until] = this.window;
      const atPresent = slider.valueAsNumber === STEPS && feed.now - until < this.seconds;
      if (atPresent) this.goLive();
      else this.seek(from + ((until - from) * slider.valueAsNumber) / STEPS);
    };
    byId("play").onclick = () => this.toggle();
    byId("live").onclick = () => this.goLive();
  }

  get live(): boolean {
    return !this.back;
  }

  get t(): number {
    return this.back?.t ?? this.feed.now;
  }

  /** The chosen span. */
  get seconds(): number {
    return Number(this.span.value);
  }

  /** What the slider and the charts cover. */
  get window(): [from: number, until: number] {
    const until = this.back?.end ?? this.feed.now;
    return [Math.min(until, Math.max(this.earliest, until - this.seconds)), until];
  }

  seek(wanted: number): void {
    const t = Math.min(this.feed.now, Math.max(this.earliest, wanted));
    const [from, end] = this.window;
    if (t < from || t > end) this.centreOn(t);
    else this.back = { t, end };
    this.fetchPast();
    this.onChange();
  }

  step(count: number): void {
    this.playing = false;
    this.seek(this.t + (count * this.seconds) / SPANS["10 min"]);
  }

  toggle(): void {
    [this.playing, this.lastMs] = [!this.live && !this.playing, undefined];
    this.seek(this.t);
  }

  goLive(): void {
    [this.back, this.past, this.playing] = [undefined, undefined, false];
    this.onChange();
  }

  /** Once for each frame that is drawn. */
  tick(nowMs: number): void {
    const { slider, feed, times } = this;
    if (this.playing) {
      const t = this.t + (Number(this.speed.value) * Math.min(LONGEST_FRAME_MS, nowMs - (this.lastMs ?? nowMs))) / 1000;
      this.lastMs = nowMs;
      this.back = { t, end: Math.max(t, this.window[1]) };
      if (t >= feed.now) this.goLive();
      else this.fetchPast();
    }
    const [from, until] = this.window;
    const text = times.text(this.t, feed.now);
    slider.valueAsNumber = until > from ? (STEPS * (this.t - from)) / (until - from) : STEPS;
    slider.ariaValueText = text;
    setText(byId("clock"), text);
    setText(byId("play"), this.live || this.playing ? "Pause" : "Play");
    byId("live").ariaPressed = String(this.live);
    this.speed.disabled = this.live;
  }

  private get earliest(): number {
    return this.feed.health?.historyFrom ?? this.feed.now;
  }

  private centreOn(t: number): void {
    this.back = { t, end: Math.min(this.feed.now, t + this.seconds / 2) };
  }

  private async loadPast(): Promise<void> {
    if (this.live) return;
    const { client, t } = this;
    const [whole, trails] = await Promise.all([client.get<Update>("state", { at: t }), new Trails().load(client, t)]);
    if (!this.live) this.past = { picture: new Picture().apply(whole), trails, t };
    this.onChange();
  }
}
