import { encodeRecord } from "../../host/records/layout.js";
import { localizationRecords } from "../../host/records/localization.js";
import type { Briefing, Deployment } from "../deployment.js";

/** The firmware's round takes this many of the link's slots. */
const ROUND_SLOTS = 128;
const FRAMES_IN_ROUND = 4;
const LONGEST_PERIOD = 600;
/** Metres: the usual bias of a UWB link. Nodes allow for it until they have learned how well their ranges fit. */
const FIRST_BIAS = 0.35;
/** What is assumed of a new target, in metres a second. A faster one costs a round or two to learn. */
const NEW_SPEED = 1.5;

export function fixesPositions({ tracking, localization }: Deployment): boolean {
  return tracking.k >= 3 && localization.enabled;
}

/** Seconds between a target's fixes. */
export function fixPeriod({ survey, localization, radio: { slotUs, dutyCycle } }: Deployment): number {
  const least = (ROUND_SLOTS * slotUs) / 1e6;
  if (localization.period !== undefined && localization.period < least) {
    survey.refuse("localization.period", `must be at least ${least} s, which a round takes on this radio`);
  }
  // The law may limit a node's share of the air.
  const lawful = (FRAMES_IN_ROUND * slotUs) / 1e6 / dutyCycle;
  return localization.period ?? Math.max(1, least, Math.min(LONGEST_PERIOD, lawful));
}

export function localizationSettings(deployment: Deployment): Briefing | undefined {
  if (!fixesPositions(deployment)) return undefined;
  const { localization, sensing } = deployment;
  const { readings, height, shadowing, agility = sensing.byStrength ? 0.5 : 1 } = localization;
  const period = fixPeriod(deployment);
  const common = {
    periodUs: period * 1e6,
    noiseMm: Math.hypot(sensing.noise, FIRST_BIAS) * 1000,
    spread: (shadowing * Math.LN10) / (20 * sensing.exponent),
    strideMm2: (NEW_SPEED * period * 1000) ** 2,
    swerveMm2: (agility * 1000) ** 2 * period ** 3,
    wantedRanges: readings ?? 5,
    wantedStrengths: readings ?? 12,
  };
  const { settings } = localizationRecords;
  // On a floor plan every target is level with the sensor.
  return ({ z = 0 }) => [
    encodeRecord(settings.localization, { ...common, targetZMm: (sensing.spatial ? height : z) * 1000 }),
  ];
}
