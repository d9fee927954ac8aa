import { networkRecords } from "../../../host/records/network.js";
import { FrameReader } from "../../../host/serial/frames.js";
import { recordIn } from "../../../host/serial/notices.js";
import { makeScenario, type ScenarioDocument } from "../../../io/scenario/index.js";
import { Rehearsal } from "../../../sim/live/rehearsal.js";
import { rounded } from "../../../station/decoder.js";
import { Ledger } from "../../support/ledger.js";
import { profile } from "../../support/sim.js";
import { Desk } from "./desk.js";

/** A desk on the serial line of a simulated network. `line.thrown` counts the reports sent while it is `away`. */
export function wired(document: ScenarioDocument) {
  const rehearsal = new Rehearsal(makeScenario({ seed: 1, ...document }), profile("full"));
  const [serial] = rehearsal.serials;
  const line = { away: false, damage: (bytes: Uint8Array) => bytes, thrown: 0 };
  const desk = new Desk(rehearsal.deployment, (bytes) => serial.write(line.damage(bytes)));
  const reader = new FrameReader();
  serial.onData = (bytes) => {
    const records = reader.push(bytes).map(recordIn);
    if (line.away) line.thrown += records.filter((one) => one?.tag === networkRecords.reports.collected.tag).length;
    else desk.port.receive(line.damage(bytes), rehearsal.seconds);
  };
  const pass = (seconds: number, step = () => desk.step()) => {
    for (const until = desk.now + seconds; desk.now < until;) {
      rehearsal.runUntil((desk.now = rounded(desk.now + 0.02)));
      if (!line.away) step();
    }
  };
  return { rehearsal, desk, line, pass, ledger: new Ledger(rehearsal) };
}
