// The one gate between a scenario and the base station. What is not copied here is the truth, which stays behind.
import { FRAMING_BYTES } from "../host/serial/frames.js";
import { DEFAULT_BAUD } from "../host/serial/wire.js";
import { layOut } from "../plan/layout.js";
import { boardGoodDbm, meanDbmAt, radioFigures } from "../plan/radio.js";
import { graceForMisses } from "../plan/tracking/grace.js";
import { tagPeriodFor } from "../station/commission.js";
import type { AssumedSensing, DeployedRadio, Deployment } from "../station/deployment.js";
import { heartbeatFor } from "../station/network/heartbeat.js";
import { radioModel } from "./core/radio/models.js";
import { sensesHeights } from "./core/sensing/heights.js";
import { surveyOf } from "./core/surveyor.js";
import type { NodeSpec, Radio, Scenario } from "./scenario.js";

const LOWEST_CHANNEL = 11;
/** Seconds that a node at first waits for a recorded tag. Real tags send each second, or every few. */
const RECORDED_GRACE = 5;
/** What nodes start from without `sensing.assume`: metres, and a share of the readings. */
export const ASSUMED_NOISE = 0.1;
export const ASSUMED_MISS = 0.1;
/** The share of scans in which a board is taken to miss a tag, because frames collide and its own radio sends. */
const TAG_MISS = 0.04;
const BITS_IN_SERIAL_BYTE = 10;
/** The time and the tag, which come before a report's data. */
const REPORT_HEAD_BYTES = 8 + 4;
const SERIAL_LINE = {
  bytesPerSecond: DEFAULT_BAUD / BITS_IN_SERIAL_BYTE,
  framingBytes: FRAMING_BYTES + REPORT_HEAD_BYTES,
};

function deployedRadio(radio: Radio): DeployedRadio {
  // A seed decides only how strong each link is, which is not copied.
  const { airtimeUs, ackAirtimeUs, turnaroundUs, interference } = radioModel(radio, 0);
  const timing = { airtimeUs, ackAirtimeUs, turnaroundUs, collides: interference !== undefined };
  const figures = { ...radioFigures(radio), ...timing };
  const channel = "channel" in radio ? radio.channel : LOWEST_CHANNEL;
  const { transceiver } = radio;
  const txPowerDbm = "txPower" in radio ? radio.txPower : 0;
  if (transceiver) return { ...figures, channel, txPowerDbm, goodDbm: boardGoodDbm(radio, transceiver) };
  if (!("txPower" in radio)) return { ...figures, channel, txPowerDbm };
  return { ...figures, channel, txPowerDbm, goodDbm: meanDbmAt(radio, figures.goodRange) };
}

function assumedSensing(scenario: Scenario): AssumedSensing {
  const { sensing, board } = scenario;
  const { period, rssiAt1m, exponent, replay } = sensing;
  const { noise = ASSUMED_NOISE, miss = ASSUMED_MISS } = sensing.assume ?? {};
  const patience = graceForMisses(board ? Math.max(miss, TAG_MISS) : miss, period);
  const grace = replay ? Math.max(patience, RECORDED_GRACE) : patience;
  const spatial = sensesHeights(scenario);
  const assumed = { period, noise, grace, byStrength: replay !== undefined, rssiAt1m, exponent, spatial };
  return board ? { ...assumed, byStrength: true, tagPeriod: tagPeriodFor(period) } : assumed;
}

export function deploymentOf(
  scenario: Scenario,
  nodes: readonly NodeSpec[] = layOut(scenario.nodes, scenario.seed),
): Deployment {
  const { motor, tracking, localization, coverage, barrier, beacon, network } = scenario;
  const deployment: Deployment = {
    survey: surveyOf(scenario, nodes),
    radio: deployedRadio(scenario.radio),
    sensing: assumedSensing(scenario),
    line: scenario.board && SERIAL_LINE,
    motor: { speed: motor.speed },
    audit: scenario.hostile !== undefined,
    tracking,
    localization,
    coverage,
    barrier,
    beacon,
    gateway: scenario.gateway,
    spareGateways: scenario.spareGateways,
    network,
  };
  return { ...deployment, network: { ...network, heartbeat: heartbeatFor(deployment) } };
}
