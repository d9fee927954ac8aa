// Opens the SQLite file, and runs statements on it. docs/station-api.md describes the tables.
import {
  closeSync,
  existsSync,
  lstatSync,
  openSync,
  readlinkSync,
  readSync,
  renameSync,
  rmSync,
  statfsSync,
  symlinkSync,
} from "node:fs";
import { basename, dirname } from "node:path";
import sqlite, { type JSValue, type Statement } from "node-sqlite3-wasm";
import { Failure, InputError, messageOf } from "../../../base/errors.js";

const HISTORY_VERSION = 1;
/** "PKST", in the file's header. */
const APPLICATION_ID = 0x504b5354;
/** The ending of the name under which the station opens the file. */
const LIVE = ".live";
const HEADER = { bytes: 100, versionAt: 60, applicationAt: 68 };
/** With less than this free, a failed write is put down to a full disk. */
const FULL_BYTES = 1 << 20;

const SCHEMA = `
  PRAGMA application_id = ${APPLICATION_ID};
  PRAGMA user_version = ${HISTORY_VERSION};
  CREATE TABLE facts (name TEXT PRIMARY KEY, json TEXT NOT NULL) WITHOUT ROWID;
  CREATE TABLE days (day INTEGER PRIMARY KEY);
  CREATE TABLE reports (
    id INTEGER PRIMARY KEY, t REAL NOT NULL, received REAL NOT NULL, node TEXT NOT NULL, sequence INTEGER NOT NULL,
    digest INTEGER NOT NULL, hops INTEGER NOT NULL, report TEXT NOT NULL, json TEXT NOT NULL);
  CREATE INDEX reports_by_time ON reports (t);
  CREATE TABLE fixes (
    id INTEGER PRIMARY KEY, t REAL NOT NULL, target TEXT NOT NULL, node TEXT NOT NULL, x REAL NOT NULL, y REAL NOT NULL,
    uncertainty REAL NOT NULL, longitude REAL, latitude REAL);
  CREATE INDEX fixes_by_target ON fixes (target, t);
  CREATE TABLE alerts (id INTEGER PRIMARY KEY, t REAL NOT NULL, until REAL, json TEXT NOT NULL);
  CREATE INDEX alerts_by_time ON alerts (t);
  CREATE TABLE samples (id INTEGER PRIMARY KEY, t REAL NOT NULL, json TEXT NOT NULL);
  CREATE INDEX samples_by_time ON samples (t);
  CREATE TABLE journal (id INTEGER PRIMARY KEY, t REAL NOT NULL, whole INTEGER NOT NULL, body BLOB NOT NULL);
  CREATE INDEX wholes_by_time ON journal (t) WHERE whole;
`;

/**
 * The package locks a file by making a folder beside it. It takes that folder for another process's, and so never rolls
 * a journal back after a crash. A write-ahead log needs no such test, and works without shared memory if the file is
 * held throughout. FULL makes each commit outlast a power cut.
 */
const MODES = "PRAGMA locking_mode = EXCLUSIVE; PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL;";

function remove(file: string, ...endings: string[]): void {
  for (const ending of endings) rmSync(file + ending, { recursive: true, force: true });
}

/** Under another name, so that a kill leaves no half of a schema. */
function create(file: string): void {
  const partial = `${file}.partial`;
  remove(partial, "", ".lock", "-journal", "-wal");
  const db = new sqlite.Database(partial);
  try {
    db.exec(`${MODES} BEGIN; ${SCHEMA} COMMIT; PRAGMA wal_checkpoint(TRUNCATE);`);
  } finally {
    db.close();
  }
  remove(file, "-wal", `${LIVE}-wal`);
  renameSync(partial, file);
}

/**
 * Other SQLite programs do not see the package's lock, and would take over the log and delete it. The log is named
 * after the path that is opened, and they follow links where the package does not, so a link hides it from them.
 */
function privateName(file: string): string {
  const link = file + LIVE;
  try {
    if (!lstatSync(link, { throwIfNoEntry: false })?.isSymbolicLink() || readlinkSync(link) !== basename(file)) {
      rmSync(link, { force: true });
      symlinkSync(basename(file), link);
    }
    return link;
  } catch (error) {
    // FAT has no links, and Windows gives them only to some.
    if (!["EPERM", "ENOTSUP"].includes((error as NodeJS.ErrnoException).code ?? "")) throw error;
    if (existsSync(`${link}-wal`)) renameSync(`${link}-wal`, `${file}-wal`);
    return file;
  }
}

/** Before SQLite opens it, as that may write to it. */
function checkHeader(file: string): void {
  const header = Buffer.alloc(HEADER.bytes);
  const descriptor = openSync(file, "r+");
  readSync(descriptor, header);
  closeSync(descriptor);
  if (header.readUInt32BE(HEADER.applicationAt) !== APPLICATION_ID) {
    throw new InputError(`${file}: is not a station's history; move it away, or give another --data`);
  }
  const version = header.readUInt32BE(HEADER.versionAt);
  if (version !== HISTORY_VERSION) {
    throw new InputError(`${file}: has format ${version}, and this Picket reads up to ${HISTORY_VERSION}: upgrade it`);
  }
}

/** The package reports every failed write alike. */
export function diskProblem(file: string, error: unknown): string {
  const cause = messageOf(error);
  if (/malformed/.test(cause)) return `${file} is damaged (${cause}): restore a backup, or move it away`;
  try {
    const { bavail, bsize } = statfsSync(dirname(file));
    if (bavail * bsize < FULL_BYTES) return `the disk that holds ${file} is full`;
  } catch {
    // The folder has gone, which the message below covers.
  }
  return `${file} cannot be written (${cause}): the disk may be full for this user, read-only or failing`;
}

export class Database {
  private readonly db: sqlite.Database;
  private readonly statements = new Map<string, Statement>();

  /** The caller must have claimed the folder, as any lock in it is taken to be a dead station's. */
  constructor(readonly file: string) {
    let db: sqlite.Database | undefined;
    try {
      if (!existsSync(file)) create(file);
      checkHeader(file);
      const name = privateName(file);
      remove(name, ".lock");
      db = new sqlite.Database(name);
      db.exec(MODES);
    } catch (error) {
      db?.close();
      throw error instanceof InputError ? error : new Failure(diskProblem(file, error));
    }
    this.db = db;
  }

  /** Runs a statement to its end, as one that is left half read would keep the log from being emptied. */
  all<Row>(sql: string, ...values: JSValue[]): Row[] {
    const statement = this.statements.get(sql) ?? this.db.prepare(sql);
    this.statements.set(sql, statement);
    try {
      return statement.all(values) as Row[];
    } catch (error) {
      this.discard(sql);
      throw error;
    }
  }

  first<Row>(sql: string, ...values: JSValue[]): Row | undefined {
    return this.all<Row>(`${sql} LIMIT 1`, ...values)[0];
  }

  /** When it returns, all of `work` is on disk. When it throws, none is. */
  transaction<Result>(work: () => Result): Result {
    try {
      this.db.exec("BEGIN");
      const result = work();
      this.db.exec("COMMIT");
      return result;
    } finally {
      if (this.db.inTransaction) this.db.exec("ROLLBACK");
    }
  }

  /** Copies the log into the file, where other programs can read it. */
  checkpoint(): void {
    try {
      this.db.exec("PRAGMA wal_checkpoint");
    } catch {
      // The log still has it all, and the next commit that fails says why.
    }
  }

  close(): void {
    for (const sql of this.statements.keys()) this.discard(sql);
    this.db.close();
  }

  private discard(sql: string): void {
    try {
      this.statements.get(sql)?.finalize();
    } catch {
      // A statement that failed gives its error again, and is freed all the same.
    }
    this.statements.delete(sql);
  }
}
