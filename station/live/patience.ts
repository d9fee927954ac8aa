import { SILENT_PERIODS } from "../network/census.js";

/** For a report to cross the network. */
const TRANSIT_SECONDS = 10;
/** For a new period to reach every node. */
const SPREAD_SECONDS = 60;

const patienceFor = (period: number): number => SILENT_PERIODS * period + TRANSIT_SECONDS;

/** How long a node may go unheard. It counts only the seconds, since the station started, in which reports could come. */
export class Patience {
  private listened = 0;
  private readonly heardAt = new Map<string, number>();
  /** Periods that were replaced, and by when every node should have had the next. */
  private earlier: { period: number; until: number }[] = [];

  constructor(private period: number) {}

  listen(seconds: number): void {
    this.listened += seconds;
  }

  hear(node: string): void {
    this.heardAt.set(node, this.listened);
  }

  setPeriod(period: number): void {
    const stillLonger = this.earlier.filter(
      (one) => one.period > this.period && this.listened - one.until < patienceFor(one.period),
    );
    this.earlier = [...stillLonger, { period: this.period, until: this.listened + SPREAD_SECONDS }];
    this.period = period;
  }

  /** With no node: whether it has run out for one that was never heard. */
  hasRunOut(node?: string): boolean {
    const since = (node !== undefined && this.heardAt.get(node)) || 0;
    const periods = this.earlier.filter(({ until }) => since < until).map(({ period }) => period);
    return this.listened - since > patienceFor(Math.max(this.period, ...periods));
  }
}
