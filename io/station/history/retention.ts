import { DAY_SECONDS } from "../../../base/time.js";
import type { Database } from "./database.js";

/** Of each table in one commit, so that a day's worth does not hold the station up. A commit adds far fewer. */
const ROWS_AT_ONCE = 500;

/**
 * Deletes all but the last days. Only days on which the station ran are counted, so that a clock which jumps years
 * ahead does not wipe the history.
 */
export class Retention {
  private today: number | undefined;
  /** While older rows are being deleted. */
  private cutoff: number | undefined;

  constructor(
    private readonly db: Database,
    private readonly keepDays: number,
  ) {}

  /** Whether `t` is the first time that is written of its day, or since `beginAnew`. */
  opensDay(t: number): boolean {
    const day = Math.floor(t / DAY_SECONDS);
    if (day === this.today) return false;
    this.today = day;
    this.db.all("INSERT OR IGNORE INTO days VALUES (?)", day);
    const [oldest] = this.db.all<{ day: number }>(
      "SELECT day FROM days ORDER BY day DESC LIMIT 1 OFFSET ?",
      this.keepDays,
    );
    this.cutoff = oldest && oldest.day * DAY_SECONDS;
    return true;
  }

  beginAnew(): void {
    this.today = undefined;
  }

  deleteSome(): void {
    const { db, cutoff } = this;
    if (cutoff === undefined) return;
    // Looking only at each table's first rows keeps this short when nothing is left to delete.
    const oldest = (table: string): string => `id IN (SELECT id FROM ${table} ORDER BY id LIMIT ${ROWS_AT_ONCE})`;
    const deleted = [
      ...["reports", "fixes", "samples", "journal"].map((table) => `${table} WHERE ${oldest(table)} AND t < ?`),
      `alerts WHERE id IN (SELECT id FROM alerts WHERE t < ?1 AND until < ?1 LIMIT ${ROWS_AT_ONCE})`,
    ].flatMap((rows) => db.all(`DELETE FROM ${rows} RETURNING 1`, cutoff));
    if (deleted.length > 0) return;
    db.all("DELETE FROM days WHERE day < ?", cutoff / DAY_SECONDS);
    this.cutoff = undefined;
  }
}
