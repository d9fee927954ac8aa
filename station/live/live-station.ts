import { Failure } from "../../base/errors.js";
import type { Warn } from "../../base/model.js";
import type { TaggedBytes } from "../../host/records/layout.js";
import { Control } from "../control.js";
import { type Decoder, rounded } from "../decoder.js";
import type { Deployment } from "../deployment.js";
import { GatewayPort, HELD_UP_SECONDS } from "../gateway/port.js";
import { fixesPositions, fixPeriod } from "../localization/settings.js";
import { Sequences } from "../network/sequences.js";
import type { SurveyedNode } from "../survey.js";
import { Alerts } from "./alerts.js";
import { BarrierWatch } from "./barrier-watch.js";
import { CoverageWatch } from "./coverage-watch.js";
import { Draft } from "./draft.js";
import { GatewayWatch } from "./gateways.js";
import type { HeardReport } from "./heard.js";
import { type Batch, type Choice, fitToSite, type Memory } from "./memory.js";
import { Patience } from "./patience.js";
import type { Picture } from "./picture.js";
import { Roster } from "./roster.js";
import { sampleOf } from "./sample.js";
import type { Settings } from "./state.js";
import { SurveyCheck } from "./survey-check.js";
import { Targets } from "./targets.js";

export interface LiveSetup {
  deployment: Deployment;
  decoder: Decoder;
  /** The names of the gateways' ports. */
  ports: readonly string[];
  memory: Memory;
  warn: Warn;
}

const REVIEW_SECONDS = 1;
const SAMPLE_SECONDS = 10;

/**
 * The base station of a network that runs without end. Bytes from the gateways and the time go in. What comes out is
 * batches to store, and then, once they are stored, bytes to the gateways.
 */
export class LiveStation {
  readonly ports: readonly GatewayPort[];
  /** Seconds between a target's fixes. */
  readonly fixPeriod: number;
  private readonly control: Control;
  private readonly draft: Draft;
  private readonly sequences = new Sequences();
  private readonly patience: Patience;
  private readonly roster: Roster;
  private readonly targets: Targets;
  private readonly gateways: GatewayWatch;
  private readonly surveyCheck: SurveyCheck;
  private readonly coverage: CoverageWatch | undefined;
  private readonly barrier: BarrierWatch | undefined;
  private readonly scheduled: Choice[];
  private readonly tally = { reports: 0, unstored: 0 };
  private batch: Omit<Batch, "update"> = { reports: [] };
  private storing = false;
  private runningSince: number;
  private readonly last: { step: number; review: number; orders: number; sample: number; sampledReports: number };

  constructor(
    private readonly setup: LiveSetup,
    now: number,
  ) {
    const { deployment, decoder, memory, warn } = setup;
    const { survey, network, coverage, barrier } = deployment;
    const { picture, orphans } = fitToSite(memory.picture, deployment, setup.ports);
    const draft = (this.draft = new Draft(picture));
    const alerts = new Alerts(draft, memory.lastAlertId);
    for (const { kind, subject } of orphans) alerts.end(kind, subject, now);
    this.fixPeriod = fixesPositions(deployment) ? fixPeriod(deployment) : 1;
    this.control = new Control(deployment, now);
    this.patience = new Patience(network.heartbeat);
    this.roster = new Roster(survey, decoder, draft, alerts, this.patience);
    this.targets = new Targets(draft, memory.recent, this.fixPeriod);
    this.gateways = new GatewayWatch(deployment, draft, alerts);
    this.surveyCheck = new SurveyCheck(deployment, warn);
    this.coverage = coverage && new CoverageWatch(coverage, survey, draft, alerts);
    this.barrier = barrier && new BarrierWatch(barrier.shape, decoder, draft, alerts);
    this.ports = setup.ports.map((name) => new GatewayPort(name, { take: this.take.bind(this), warn }));
    const updates = network.updates.map(({ at, heartbeat }) => ({ at: memory.began + at, heartbeat }));
    this.scheduled = [memory.chosen ?? [], updates].flat().sort((a, b) => a.at - b.at);
    this.runningSince = now;
    this.last = { step: now, review: -Infinity, orders: now, sample: now, sampledReports: 0 };
    this.recall(memory, now);
    draft.put({ settings: { heartbeat: network.heartbeat } });
    this.spreadWhatIsDue(now);
  }

  /** With the last batch in it. */
  get picture(): Picture {
    return this.draft.picture;
  }

  get counts(): Record<"reports" | "duplicates" | "missing" | "strangers" | "unstored" | "damagedFrames", number> {
    const { duplicates, strangers } = this.control.inbox;
    const damagedFrames = this.ports.reduce((sum, port) => sum + port.damagedFrames, 0);
    return { ...this.tally, duplicates, missing: this.sequences.missing, strangers, damagedFrames };
  }

  /** Has the settings spread to every node, now and after each restart. */
  choose(settings: Partial<Settings>, now: number): void {
    this.spread(settings);
    this.batch.chosen = { ...settings, at: now };
  }

  /** Call many times a second. */
  step(now: number): void {
    const { last, control } = this;
    if (now - last.step > HELD_UP_SECONDS) {
      this.runningSince = now;
    } else if (this.ports.some((port) => port.status(now) === "connected")) {
      this.patience.listen(now - last.step);
      if (now - last.orders >= (control.tickSeconds ?? Infinity)) {
        last.orders = now;
        control.tick(now);
      }
    }
    last.step = now;
    this.spreadWhatIsDue(now);
    if (now - last.review >= REVIEW_SECONDS) this.review(now);
    if (now - last.sample >= SAMPLE_SECONDS) this.sample(now);
  }

  /** What is to be stored, if anything. No report is then taken until `batchStored`. */
  takeBatch(now: number): Batch | undefined {
    const update = this.draft.take(now);
    if (!update) return undefined;
    const batch = { ...this.batch, update };
    this.batch = { reports: [] };
    this.storing = true;
    return batch;
  }

  batchStored(): void {
    this.storing = false;
  }

  /** Call after each step. A gateway is only spoken to while every report is on disk. */
  speak(now: number): void {
    for (const port of this.ports)
      if (!this.storing && this.batch.reports.length === 0) port.speak(now, this.control.bulletin);
  }

  private spreadWhatIsDue(now: number): void {
    while (now >= (this.scheduled[0]?.at ?? Infinity)) this.spread(this.scheduled.shift()!);
  }

  private spread({ heartbeat }: Partial<Settings>): void {
    if (heartbeat === undefined) return;
    if (!this.control.setHeartbeat(heartbeat)) throw new Failure("the bulletin has no room for another setting");
    this.patience.setPeriod(heartbeat);
    this.draft.put({ settings: { heartbeat } });
  }

  /** The time that the station was away is left out, as its clock may have been set meanwhile. */
  private recall({ recent, picture }: Memory, now: number): void {
    const addresses = new Map(this.setup.deployment.survey.nodes.map(({ id, address }) => [id, address]));
    for (const { node, sequence, digest, received } of recent) {
      const address = addresses.get(node);
      if (address === undefined) continue;
      this.control.inbox.remember(address, sequence, digest, now - (picture.t - received));
      this.sequences.hear(node, sequence);
    }
    this.sequences.missing = 0;
  }

  private take(record: TaggedBytes, now: number, asked: boolean): boolean {
    if (this.storing) {
      if (!asked) this.tally.unstored++;
      return false;
    }
    const report = this.control.receive(record, now);
    if (this.control.inbox.strangers > 0) this.surveyCheck.hearStranger();
    if (!report) return true;
    const { origin, tag, data, age, sequence, digest, hops } = report;
    const fields = this.setup.decoder.fields(tag, data);
    this.hear(origin, { t: rounded(now - age), received: now, node: origin.id, sequence, digest, hops, ...fields });
    return true;
  }

  private hear(origin: SurveyedNode, report: HeardReport): void {
    this.tally.reports++;
    this.batch.reports.push(report);
    this.roster.hear(origin, report);
    this.targets.hear(report, this.sequences.hear(origin.id, report.sequence));
    if (report.report === "hold") this.barrier?.hearHold(report, origin.range);
    if (report.report === "heartbeat") this.surveyCheck.hearHeartbeat(origin, report);
    if (report.report === "hole") this.coverage?.hearHole(report);
    if (report.report === "fix") this.barrier?.hearFix(report);
  }

  private review(now: number): void {
    this.last.review = now;
    this.gateways.review(this.ports, this.runningSince, now);
    this.roster.review(now);
    this.targets.review(now);
    const sentries = this.coverage || this.barrier ? this.roster.sentries() : [];
    this.coverage?.review(sentries, now);
    this.barrier?.review(sentries, this.patience.hasRunOut(), now);
  }

  private sample(now: number): void {
    const { last, tally } = this;
    this.batch.sample = sampleOf(this.picture, (tally.reports - last.sampledReports) / (now - last.sample), now);
    [last.sample, last.sampledReports] = [now, tally.reports];
    this.draft.put({});
  }
}
