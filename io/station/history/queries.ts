// Questions to the history. Each seeks by an index, so its cost goes with its answer and not with the history's length.
import type { Point } from "../../../base/model.js";
import type { HeardReport } from "../../../station/live/heard.js";
import type { Alert, Sample } from "../../../station/live/state.js";
import type { TrackPoint } from "../../../station/localization/timeline.js";
import type { Database } from "./database.js";

/** Both ends count. */
export interface Span {
  from: number;
  until: number;
}

export interface StoredFix {
  point: TrackPoint;
  degrees?: Point;
}

interface Row {
  id: number;
  t: number;
}

/** Some rows of a table: `where` has a `?` for each of `values`. */
interface Selection {
  table: string;
  where?: string;
  values?: (string | number)[];
}

const ROWS_IN_PAGE = 250;

export class Queries {
  constructor(private readonly db: Database) {}

  /** Rows are read a page at a time, so the caller may pause between any two. */
  *reports(span: Span): Generator<HeardReport> {
    type Stored = Row & Omit<HeardReport, "report"> & { report: string; json: string };
    for (const { t, received, node, sequence, digest, hops, report, json } of this.every<Stored>(
      { table: "reports" },
      span,
    )) {
      yield { t, received, node, sequence, digest, hops, report, ...JSON.parse(json) };
    }
  }

  get lastFixId(): number {
    return this.db.first<Row>("SELECT id FROM fixes ORDER BY id DESC")?.id ?? 0;
  }

  /** Leaves out those that were stored after `lastId`. */
  *fixes(target: string, span: Span, most?: number, lastId = this.lastFixId): Generator<StoredFix> {
    type Stored = Row & Record<"x" | "y" | "uncertainty", number> & Record<"longitude" | "latitude", number | null>;
    const selection = { table: "fixes", where: "target = ? AND +id <= ?", values: [target, lastId] };
    const rows = most === undefined ? this.every<Stored>(selection, span) : this.thinned<Stored>(selection, span, most);
    for (const { t, x, y, uncertainty, longitude, latitude } of rows) {
      yield { point: [t, x, y, uncertainty], degrees: longitude === null ? undefined : [longitude, latitude!] };
    }
  }

  *samples(span: Span, most: number): Generator<Sample> {
    for (const { json } of this.thinned<Row & { json: string }>({ table: "samples" }, span, most))
      yield JSON.parse(json);
  }

  /** Those that began in the span, the newest first. */
  alerts({ from, until }: Span, most: number): Alert[] {
    const sql = "SELECT json FROM alerts WHERE t BETWEEN ? AND ? ORDER BY t DESC, id DESC LIMIT ?";
    return this.db.all<{ json: string }>(sql, from, until, most).map(({ json }) => JSON.parse(json));
  }

  private *every<Stored extends Row>({ table, where = "1", values = [] }: Selection, span: Span): Generator<Stored> {
    const sql = `SELECT * FROM ${table} WHERE ${where} AND t BETWEEN ? AND ? AND (t > ? OR id > ?)
      ORDER BY t, id LIMIT ${ROWS_IN_PAGE}`;
    for (let last: Row | undefined = { t: span.from, id: 0 }; last;) {
      const page: Stored[] = this.db.all<Stored>(sql, ...values, last.t, span.until, last.t, last.id);
      yield* page;
      last = page[ROWS_IN_PAGE - 1];
    }
  }

  /** At most `most` rows, from 2: the first, the last, and between them the next after each even step in time. */
  private *thinned<Stored extends Row>(selection: Selection, { from, until }: Span, most: number): Generator<Stored> {
    const { table, where = "1", values = [] } = selection;
    const seek = (start: number, order: string): Stored | undefined =>
      this.db.first<Stored>(
        `SELECT * FROM ${table} WHERE ${where} AND t BETWEEN ? AND ? ORDER BY ${order}`,
        ...[...values, start, until],
      );
    const [first, last] = [seek(from, "t, id"), seek(from, "t DESC, id DESC")];
    if (!first || !last) return;
    const step = (last.t - first.t) / (most - 1);
    let row: Stored | undefined = first;
    for (let count = 1; row && row.t < last.t && count < most; count++) {
      yield row;
      row = seek(first.t + step * (Math.floor((row.t - first.t) / step + 1e-6) + 1), "t, id");
    }
    yield last;
  }
}
