import type { Draft } from "./draft.js";
import type { Alert, AlertKind } from "./state.js";

export type AlertContent = Omit<Alert, "id" | "kind" | "subject" | "since" | "until">;

const keyOf = (kind: AlertKind, subject: string): string => `${kind} ${subject}`;

/** At most one alert of each kind is open for a subject. */
export class Alerts {
  private readonly open = new Map<string, Alert>();

  constructor(
    private readonly draft: Draft,
    private lastId: number,
  ) {
    for (const alert of draft.picture.alerts.values()) this.open.set(keyOf(alert.kind, alert.subject), alert);
  }

  find(kind: AlertKind, subject: string): Alert | undefined {
    return this.open.get(keyOf(kind, subject));
  }

  ofKind(kind: AlertKind): Alert[] {
    return [...this.open.values()].filter((alert) => alert.kind === kind);
  }

  /** Opens it, or brings the open one up to date. */
  raise(kind: AlertKind, subject: string, content: AlertContent, now: number): void {
    const before = this.find(kind, subject);
    if (before?.text === content.text && before.x === content.x && before.y === content.y) return;
    const alert = {
      id: before?.id ?? ++this.lastId,
      kind,
      subject,
      ...content,
      since: before?.since ?? now,
      until: null,
    };
    this.open.set(keyOf(kind, subject), alert);
    this.draft.put({ alerts: [alert] });
  }

  end(kind: AlertKind, subject: string, now: number): void {
    const alert = this.find(kind, subject);
    if (!alert) return;
    this.open.delete(keyOf(kind, subject));
    this.draft.put({ alerts: [{ ...alert, until: now }] });
  }
}
