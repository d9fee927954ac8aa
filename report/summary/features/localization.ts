import { counted } from "../../../base/counted.js";
import type { SimResult } from "../../../sim/result.js";
import { figure, percent } from "../../text.js";

export function localizationRows({ localization }: SimResult): [label: string, text: string][] {
  if (!localization) return [];
  const { made, fixes, medianError, p90Error, medianUncertainty, source, tracks, rounds, fixedFraction } = localization;
  const where = source === "gateway" ? ` at the gateway, of ${made} made` : "";
  const fixed: [string, string][] =
    fixedFraction === null
      ? []
      : [["fixed", `${percent(fixedFraction)} of the ${counted(rounds, "round")} in range of three live nodes`]];
  if (medianUncertainty === null) return [["located", `no fixes${where}`], ...fixed];
  const targets = counted(tracks.length, "target");
  const accuracy =
    medianError === null || p90Error === null
      ? `median uncertainty ${figure(medianUncertainty)} m (no true positions to compare with)`
      : `median error ${figure(medianError)} m, 90% within ${figure(p90Error)} m`;
  return [["located", `${fixes} fixes of ${targets}${where}; ${accuracy}`], ...fixed];
}
