// The picture at any time: each update as it was made, and now and then the whole picture, from which a replay starts.
import { deflateRawSync, inflateRawSync } from "node:zlib";
import { Picture } from "../../../station/live/picture.js";
import type { Update } from "../../../station/live/state.js";
import type { Database } from "./database.js";

/** A whole picture is written after this many times its size in updates, which bounds a replay whatever the load. */
const UPDATES_PER_WHOLE = 3;
const LEAST_WHOLE_CHARACTERS = 20_000;

/** Most updates are of one node, and too short to compress without it. It is part of the format: never change it. */
const DICTIONARY = Buffer.from(
  '{"targets":[{"id":"","present":true,"holders":[],"lastHeard":,"fix":{"t":,"x":,"y":,"longitude":,"latitude":,' +
    '"uncertainty":0.}}],{"nodes":[{"id":"","x":,"y":,"charge":0.,"awake":false,"awake":true,"parent":"",' +
    '"daysLeft":null,"battery":{"since":,"charge":1},"lastHeard":,"hops":,"silent":false}],"t":',
);
const PACKING = { dictionary: DICTIONARY, chunkSize: 1024 };

export class Journal {
  /** Characters of updates that may still be written before the next whole picture. */
  private allowance = 0;

  constructor(private readonly db: Database) {}

  /** The time of the oldest picture. */
  get from(): number | undefined {
    return this.db.first<{ t: number }>("SELECT t FROM journal WHERE whole ORDER BY t")?.t;
  }

  /** `picture` has the update in it. */
  add(update: Update, picture: Picture): void {
    const whole = this.allowance <= 0;
    const json = JSON.stringify(whole ? picture.whole() : update);
    if (whole) this.allowance = UPDATES_PER_WHOLE * Math.max(json.length, LEAST_WHOLE_CHARACTERS);
    else this.allowance -= json.length;
    const body = deflateRawSync(json, PACKING);
    this.db.all("INSERT INTO journal (t, whole, body) VALUES (?, ?, ?)", update.t, whole, body);
  }

  /** The next entry is to stand by itself. */
  beginAnew(): void {
    this.allowance = 0;
  }

  /** Nothing if that is before the history begins. */
  pictureAt(t: number): Picture | undefined {
    const { db } = this;
    const start = db.first<{ id: number }>("SELECT id FROM journal WHERE whole AND t <= ? ORDER BY t DESC, id DESC", t);
    if (!start) return undefined;
    const end = db.first<{ id: number }>("SELECT id FROM journal WHERE whole AND t > ? ORDER BY t, id", t);
    const rows = db.all<{ body: Uint8Array }>(
      "SELECT body FROM journal WHERE id >= ? AND id < ? AND t <= ? ORDER BY id",
      start.id,
      end?.id ?? Number.MAX_SAFE_INTEGER,
      t,
    );
    const picture = new Picture();
    for (const { body } of rows) picture.apply(JSON.parse(inflateRawSync(body, PACKING).toString()));
    return picture;
  }
}
