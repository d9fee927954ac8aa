import type { SiteDescription } from "../../io/station/api.js";
import { watchControls } from "../page/controls.js";
import { announce, byId, setText } from "../page/dom.js";
import { AlertList } from "./alerts.js";
import { Charts } from "./charts.js";
import type { Client } from "./client.js";
import { Details, titleOf } from "./details.js";
import { Feed } from "./feed.js";
import { showHeadlines } from "./headlines.js";
import { LiveMap } from "./map.js";
import { showFailure, showLink, showNotices } from "./notices.js";
import type { Frame } from "./painter.js";
import { Playback } from "./playback.js";
import { Rehearsal } from "./rehearsal.js";
import { Roster } from "./roster.js";
import { type Selection, Sight } from "./sight.js";
import { Span, type SpanData } from "./span.js";
import { StationPanel, troublesOf } from "./station-panel.js";
import { ELAPSED, LOCAL, type TimeWording } from "./wording.js";

/** Joins the parts of the page for one site. */
export class Page {
  readonly feed: Feed;
  private readonly times: TimeWording;
  private readonly playback: Playback;
  private readonly rehearsal: Rehearsal;
  private readonly map: LiveMap;
  private readonly roster: Roster;
  private readonly alerts: AlertList;
  private readonly details: Details;
  private readonly charts: Charts;
  private readonly panel: StationPanel;
  private readonly span: Span;
  private spanData: SpanData | undefined;
  private selection: Selection;
  /** Absent once anything that it shows has changed. */
  private frame: Frame | undefined;
  private drawQueued = false;
  /** Why the stream is broken, and which of the feed's connections that was. */
  private loss: { cause: string; connection: number } | undefined;

  constructor(
    private readonly site: SiteDescription,
    private readonly client: Client,
  ) {
    const changed = (): void => this.changed();
    const times = (this.times = site.simulated ? ELAPSED : LOCAL);
    const feed = (this.feed = new Feed(site, client, changed, showFailure));
    this.playback = new Playback(feed, client, times, changed, showFailure);
    this.rehearsal = new Rehearsal(feed, client, changed, showFailure);
    this.map = new LiveMap(site, this.rehearsal, this.select.bind(this), this.redraw.bind(this));
    this.roster = new Roster(site, (thing) => this.reveal(thing));
    this.alerts = new AlertList(feed, times, (alert) => {
      this.playback.seek(alert.since);
      this.reveal({ kind: "alert", alert });
    });
    this.details = new Details(feed, this.rehearsal, this.map.camera, times);
    this.charts = new Charts(site, this.playback, times);
    this.panel = new StationPanel(feed, client, times);
    this.span = new Span(client, this.playback, (data) => {
      this.charts.replace((this.spanData = data));
      changed();
    });
    setText(byId("site"), site.name);
    document.body.classList.toggle("rehearsal", site.simulated);
    this.watchUser();
  }

  loadPlan(): void {
    this.map.plan?.load(this.client).then(() => this.redraw(), showFailure);
  }

  lost(cause: string): void {
    this.loss = { cause, connection: this.feed.connections };
    this.changed();
  }

  private watchUser(): void {
    const { playback, roster, map } = this;
    const actions = {
      " ": () => playback.toggle(),
      ",": () => playback.step(-1),
      ".": () => playback.step(1),
      l: () => playback.goLive(),
      n: () => roster.step(this.selection, 1),
      p: () => roster.step(this.selection, -1),
      Escape: () => this.select(undefined),
      "Shift+ArrowLeft": () => map.nudge(-1, 0),
      "Shift+ArrowRight": () => map.nudge(1, 0),
      "Shift+ArrowUp": () => map.nudge(0, 1),
      "Shift+ArrowDown": () => map.nudge(0, -1),
    };
    watchControls(map.camera, actions, () => this.redraw());
    byId("deselect").onclick = () => {
      this.select(undefined);
      byId("map").focus();
    };
    // On a phone the lists are far below the map.
    byId("roster").onclick = ({ target }) => {
      if ((target as Element).closest("[role=option]")) byId("map").scrollIntoView({ block: "nearest" });
    };
    byId("find").oninput = () => this.changed();
    byId("search").onsubmit = (event) => {
      event.preventDefault();
      const found = roster.found(this.currentFrame());
      if (found) this.reveal(found);
      else announce("Nothing matches the search.");
    };
  }

  private select(selection: Selection): void {
    this.selection = selection;
    if (selection) byId("side").scrollTop = 0;
    announce(selection ? `${titleOf(selection)} selected` : "");
    this.changed();
  }

  private reveal(selection: Selection): void {
    this.select(selection);
    const { sight, truth } = this.currentFrame();
    this.map.bringIntoView(sight.placeOf(selection) ?? truth.find(({ selected }) => selected)?.place);
  }

  private changed(): void {
    this.frame = undefined;
    // A hidden tab draws nothing, and its title still has to tell of trouble.
    this.showCondition();
    this.redraw();
  }

  private redraw(): void {
    if (!this.drawQueued) requestAnimationFrame((nowMs) => this.draw(nowMs));
    this.drawQueued = true;
  }

  private get selectedTarget(): string | undefined {
    return this.selection?.kind === "target" ? this.selection.id : undefined;
  }

  private currentFrame(): Frame {
    const { feed, playback, selection, spanData } = this;
    const { picture, trails, t } = playback.past ?? { picture: feed.picture, trails: feed.trails, t: feed.now };
    const sight = new Sight(this.site, picture, trails, t);
    const visits = spanData && spanData.target === this.selectedTarget ? spanData.visits : [];
    // The history has no truth.
    if (!playback.live) return { sight, selection, visits, truth: [], absent: [] };
    return { sight, selection, visits, truth: this.rehearsal.things(sight, selection), absent: this.rehearsal.absent };
  }

  private draw(nowMs: number): void {
    const { playback, feed } = this;
    this.drawQueued = false;
    if (feed.connections === 0) return;
    playback.tick(nowMs);
    if (!this.frame) {
      const { sight, selection } = (this.frame = this.currentFrame());
      showHeadlines(this.site, sight);
      this.details.show(this.frame);
      this.panel.show(this.spanData?.counts);
      this.roster.show(this.frame);
      this.alerts.show(selection);
    }
    this.map.show(this.frame);
    this.charts.show();
    if (feed.health && !this.loss) this.span.keepUp(feed.connections, this.selectedTarget);
    if (playback.playing) this.redraw();
  }

  private showCondition(): void {
    const { feed, playback, site } = this;
    if (this.loss?.connection !== feed.connections) this.loss = undefined;
    const asOf =
      feed.connections > 0 ? ` This is how things stood at ${this.times.text(feed.now, Date.now() / 1000)}.` : "";
    showNotices(this.loss ? [`${this.loss.cause}${asOf} Trying again…`] : troublesOf(feed));
    if (this.loss) showLink("lost", "No connection");
    else showLink(playback.live ? "live" : "past", playback.live ? "Live" : "Looking back");
    const open = feed.picture.alerts.size;
    const title = `${this.loss ? "(no connection) " : open > 0 ? `(${open}) ` : ""}${site.name} · picket station`;
    if (document.title !== title) document.title = title;
  }
}
