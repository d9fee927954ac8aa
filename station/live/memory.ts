// What passes between the station and its history.
import type { Deployment } from "../deployment.js";
import type { HeardReport } from "./heard.js";
import { Picture } from "./picture.js";
import type { Alert, Sample, Settings, Update } from "./state.js";

/** Settings, and when they were or will be made. */
export type Choice = Partial<Settings> & { at: number };

/** All that has happened since the last batch. It is stored whole or not at all. */
export interface Batch {
  update: Update;
  reports: HeardReport[];
  sample?: Sample;
  chosen?: Choice;
}

/** What a station takes over from the one that ran before it. */
export interface Memory {
  picture: Picture;
  /** The operator's last. */
  chosen?: Choice;
  lastAlertId: number;
  /** When the network was first heard, from which `network.updates` count. */
  began: number;
  /** The last reports that were stored, in order. A gateway may offer them again. */
  recent: Pick<HeardReport, "node" | "sequence" | "digest" | "received">[];
}

/** The old picture, less what the site no longer has, and the alerts that thereby lose their subject. */
export function fitToSite(
  old: Picture,
  { survey, coverage, barrier }: Deployment,
  ports: readonly string[],
): { picture: Picture; orphans: Alert[] } {
  const ids = new Set(survey.nodes.map(({ id }) => id));
  const hasSubject = ({ kind, subject }: Alert): boolean => {
    if (kind === "gateway") return ports.includes(subject);
    if (kind === "open" || kind === "crossed") return barrier !== undefined;
    return ids.has(subject) && (kind !== "hole" || coverage !== undefined);
  };
  const whole = old.whole();
  const picture = new Picture().apply({
    ...whole,
    nodes: whole.nodes?.filter(({ id }) => ids.has(id)),
    gateways: whole.gateways?.filter(({ id }) => ports.includes(id)),
    coverage: coverage?.from && whole.coverage,
    barrier: barrier && whole.barrier,
  });
  return { picture, orphans: [...old.alerts.values()].filter((alert) => !hasSubject(alert)) };
}
