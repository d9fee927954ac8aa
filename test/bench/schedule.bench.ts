// How exactly the images and the board model keep a schedule, and what an empty window costs them.
import { ABI } from "../../host/abi/abi.js";
import { playOn, scenarioOf } from "../sim/schedule/hosts.js";
import { aim, radio, type Script, send, type Step, windows } from "../sim/schedule/play.js";
import { EMULATED_BOARDS } from "./board-sites.js";
import { target } from "./measure.js";

/** Not a whole number of the clock's ticks apart, so that the frames meet every phase of a tick. */
const FRAMES = Array.from({ length: ABI.maxPayloadBytes + 1 }, (_, bytes) => ({
  bytes,
  atUs: 10_000 + 10_007 * bytes,
}));
const sending = FRAMES.map(({ bytes, atUs }): Step => [atUs - 4000, aim(atUs), send(ABI.broadcast, bytes)]);
const TIMING: Script = { lengthUs: 1_200_000, steps: { 1: sending, 2: [[0, radio(1)]] } };
const TRAIN: Script = { lengthUs: 1_020_000, steps: { 1: [[0, aim(10_000, 1e6), send(2, ABI.maxPayloadBytes)]] } };

const WINDOWS = 160;
const SERIES = { startUs: 10_000, periodUs: 100_003, lengthUs: 2625, holdUs: 6000 };
/** Node 3 does nothing, and so shows what is not the windows'. */
const EMPTY: Script = { lengthUs: WINDOWS * SERIES.periodUs, steps: { 2: [[0, windows(SERIES)]] } };

const span = (values: number[]): string => `${Math.min(...values).toFixed(0)} to ${Math.max(...values).toFixed(0)}`;

console.log(
  "| Board | Run | First bit, µs late | Timestamp, µs late | Train's gap, µs | Empty window: radio on, µs | µC |",
);
for (const board of EMULATED_BOARDS) {
  for (const images of [true, false]) {
    const { battery, board: spec } = scenarioOf({ board });
    const [timing, train, empty] = await playOn({ board, images }, [TIMING, TRAIN, EMPTY]);
    const errorsUs = (timesUs: number[]): number[] => timesUs.map((atUs, i) => atUs - FRAMES[i].atUs);
    const copiesUs = train[1].firstBitsUs;
    const airUs = (8e6 * (ABI.maxPayloadBytes + spec!.radio.overheadBytes)) / spec!.radio.bitsPerSecond;
    const cells = [
      `${board.name}, ${board.runtime}`,
      images ? "images" : "model",
      span(errorsUs(timing[1].firstBitsUs.map((atUs) => atUs + timing[1].epochErrorUs))),
      span(timing[2].timestampsUs.map((atUs, i) => atUs - timing[2].epochErrorUs - timing[1].firstBitsUs[i])),
      span(copiesUs.slice(1).map((atUs, i) => atUs - copiesUs[i] - airUs)),
      (empty[2].radioOnUs / WINDOWS).toFixed(0),
      ((1e6 * (empty[2].joules - empty[3].joules)) / battery.volts / WINDOWS).toFixed(1),
    ];
    console.log(`| ${cells.join(" | ")} |`);
    target("frames that were sent and heard", timing[2].timestampsUs.length, ">=", FRAMES.length);
  }
}
