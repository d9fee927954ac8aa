import { Picture } from "./picture.js";
import type { Update } from "./state.js";

/** The picture as the station works on it, ahead of what is stored and shown. Its entries are replaced, never changed. */
export class Draft {
  private changes: Picture | undefined;

  constructor(readonly picture: Picture) {}

  put(change: Omit<Update, "t">): void {
    const update = { t: this.picture.t, ...change };
    this.picture.apply(update);
    (this.changes ??= new Picture()).gather(update);
  }

  /** What has changed since the last call, if anything has. */
  take(t: number): Update | undefined {
    if (!this.changes) return undefined;
    const parts = Object.entries(this.changes.whole()).filter(([, part]) => part !== undefined && part.length !== 0);
    this.changes = undefined;
    this.picture.t = t;
    return { ...Object.fromEntries(parts), t };
  }
}
