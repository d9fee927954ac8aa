import { existsSync } from "node:fs";
import { Failure, messageOf } from "../../../base/errors.js";
import { rounded } from "../../../station/decoder.js";
import type { Heard, HeardReport } from "../../../station/live/heard.js";
import type { Batch, Memory } from "../../../station/live/memory.js";
import { Picture } from "../../../station/live/picture.js";
import { REMEMBERED_SECONDS } from "../../../station/network/inbox.js";
import { Database, diskProblem } from "./database.js";
import { Journal } from "./journal.js";
import { Queries } from "./queries.js";
import { Retention } from "./retention.js";

/** More than all the gateways and their neighbours can still hold. */
const MOST_RECALLED_REPORTS = 20_000;

/** All that a station has heard and shown. */
export class History {
  readonly queries: Queries;
  readonly journal: Journal;
  private readonly db: Database;
  private readonly retention: Retention;
  private readonly unwrittenFacts = new Map<string, unknown>();

  constructor(
    readonly file: string,
    keepDays: number,
  ) {
    this.db = new Database(file);
    this.queries = new Queries(this.db);
    this.journal = new Journal(this.db);
    this.retention = new Retention(this.db, keepDays);
  }

  fact<Value>(name: string): Value | undefined {
    const row = this.db.first<{ json: string }>("SELECT json FROM facts WHERE name = ?", name);
    return row && JSON.parse(row.json);
  }

  /** It is written with the next batch. */
  setFact(name: string, value: unknown): void {
    this.unwrittenFacts.set(name, value);
  }

  recall(): Omit<Memory, "began"> {
    const { db } = this;
    try {
      const picture = this.journal.pictureAt(Number.MAX_VALUE) ?? new Picture();
      const recent = db.all<Memory["recent"][number]>(
        `SELECT node, sequence, digest, received FROM (SELECT * FROM reports ORDER BY id DESC LIMIT ${MOST_RECALLED_REPORTS})
         WHERE received > ? ORDER BY id`,
        picture.t - REMEMBERED_SECONDS,
      );
      return { picture, recent, chosen: this.fact("chosen"), lastAlertId: this.fact("lastAlertId") ?? 0 };
    } catch (error) {
      throw new Failure(`${this.file} is damaged (${messageOf(error)}): restore a backup, or move it away`);
    }
  }

  /**
   * Stores all of the batch, or else none of it, and then throws a Failure that says why. `picture` has the batch in it.
   * `fixPeriod` is the seconds between a target's fixes.
   */
  store({ update, reports, sample, chosen }: Batch, picture: Picture, fixPeriod: number): void {
    const { db, journal, retention } = this;
    // Writing to a file that was deleted does not fail.
    if (sample && !existsSync(this.file))
      throw new Failure(`${this.file} has been removed, so the station needs a restart`);
    if (chosen) this.setFact("chosen", chosen);
    try {
      db.transaction(() => {
        // A day is deleted whole, so it begins with a whole picture.
        if (retention.opensDay(update.t)) journal.beginAnew();
        journal.add(update, picture);
        for (const report of reports) this.addReport(report, fixPeriod);
        for (const alert of update.alerts ?? []) {
          db.all("REPLACE INTO alerts VALUES (?, ?, ?, ?)", alert.id, alert.since, alert.until, JSON.stringify(alert));
        }
        if (update.alerts) this.noteLastAlert(update.alerts.reduce((last, { id }) => Math.max(last, id), 0));
        if (sample) db.all("INSERT INTO samples (t, json) VALUES (?, ?)", sample.t, JSON.stringify(sample));
        for (const [name, value] of this.unwrittenFacts) {
          db.all("REPLACE INTO facts VALUES (?, ?)", name, JSON.stringify(value));
        }
        retention.deleteSome();
      });
    } catch (error) {
      retention.beginAnew();
      throw new Failure(diskProblem(this.file, error));
    }
    this.unwrittenFacts.clear();
    if (sample) db.checkpoint();
  }

  close(): void {
    this.db.close();
  }

  /** Not read from the alerts themselves, which may all have been deleted. */
  private noteLastAlert(id: number): void {
    if (id > (this.fact<number>("lastAlertId") ?? 0)) this.setFact("lastAlertId", id);
  }

  private addReport(heard: HeardReport, fixPeriod: number): void {
    const { t, received, node, sequence, digest, hops, report, ...fields } = heard;
    const row = [t, received, node, sequence, digest, hops, report, JSON.stringify(fields)];
    this.db.all("INSERT INTO reports VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?)", ...row);
    if (heard.report === "fix") this.addFix(heard, fixPeriod);
  }

  /** Two nodes may both take on a target. Of their fixes from one round, the surer stands. */
  private addFix(fix: Heard<"fix">, period: number): void {
    const { target, node, x, y, uncertainty, longitude = null, latitude = null } = fix;
    const t = rounded(fix.t - fix.delay);
    const rival = this.db.first<{ id: number; uncertainty: number }>(
      "SELECT id, uncertainty FROM fixes WHERE target = ? AND t > ? AND t < ? AND node != ?",
      ...[target, t - period / 2, t + period / 2, node],
    );
    if (rival && rival.uncertainty <= uncertainty) return;
    const row = [rival?.id ?? null, t, target, node, x, y, uncertainty, longitude, latitude];
    this.db.all("REPLACE INTO fixes VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)", ...row);
  }
}
