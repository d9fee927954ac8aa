import { SILENT_PERIODS } from "../network/census.js";

/** For a report to cross the network. */
const TRANSIT_SECONDS = 10;
/** For a new period to reach every node. */
const SPREAD_SECONDS = 60;

/** How long a node may go unheard. That depends on the heartbeat that it was told, and on whether the station listened. */
export class Patience {
  /** Since when reports have been able to reach the station. */
  private listeningSince: number;
  /** Periods that were replaced, and by when every node should have had the next. */
  private earlier: { period: number; until: number }[] = [];

  constructor(
    private period: number,
    now: number,
  ) {
    this.listeningSince = now;
  }

  setPeriod(period: number, now: number): void {
    const stillMatters = ({ period, until }: { period: number; until: number }): boolean =>
      now - until < SILENT_PERIODS * period + TRANSIT_SECONDS;
    const replaced = { period: this.period, until: now + SPREAD_SECONDS };
    this.earlier = [...this.earlier.filter((one) => stillMatters(one) && one.period > replaced.period), replaced];
    this.period = period;
  }

  /** No report could have reached the station just now. */
  wasDeaf(now: number): void {
    this.listeningSince = now;
  }

  /** Of a node that was last heard then; -Infinity if never. */
  hasRunOut(lastHeard: number, now: number): boolean {
    const since = Math.max(lastHeard, this.listeningSince);
    const period = this.earlier.reduce(
      (most, one) => (since < one.until ? Math.max(most, one.period) : most),
      this.period,
    );
    return now - since > SILENT_PERIODS * period + TRANSIT_SECONDS;
  }
}
