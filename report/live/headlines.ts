import type { SiteDescription } from "../../io/station/api.js";
import { byId, numberText } from "../page/dom.js";
import { showFacts } from "../page/facts.js";
import type { Condition, Sight } from "./sight.js";
import { percentText } from "./wording.js";

export function showHeadlines(site: SiteDescription, sight: Sight): void {
  const { present, alerts, picture } = sight;
  const nodes = [...sight.nodes.values()];
  const count = (...conditions: Condition[]): number =>
    nodes.filter((one) => conditions.includes(one.condition)).length;
  const charge = nodes.reduce((least, { state }) => Math.min(least, (!state?.silent ? state?.charge : null) ?? 2), 2);
  const alerted = (wanted: string): boolean => alerts.some(({ kind }) => kind === wanted);
  const worstCase = picture.coverage?.worstCase ?? null;
  const covered = picture.barrier?.covered ?? 0;
  showFacts(byId("headlines"), [
    ["nodes heard", `${count("heard", "awake", "asleep")} of ${nodes.length}`],
    ["awake", String(count("awake"))],
    ["targets", String(present.length)],
    // Rounded down, as a barrier with any gap must not read 100%.
    ["barrier", site.barrier && `${Math.floor(100 * covered + 1e-6)}%`, alerted("open") ? "bad" : undefined],
    ["worst case", site.crossing && (worstCase === null ? "–" : `${numberText(worstCase, 3)} m`)],
    ["lowest battery", charge > 1 ? "–" : percentText(charge), alerted("battery") ? "warn" : undefined],
    ["open alerts", String(alerts.length), alerts.length > 0 ? "bad" : undefined],
  ]);
}
