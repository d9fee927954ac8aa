import { type Command, InvalidArgumentError, Option } from "commander";
import { Failure, InputError } from "../../base/errors.js";
import { ABI } from "../../host/abi/abi.js";
import { loadBoard } from "../../host/board/boards.js";
import { emulate, requireEmulator } from "../../host/board/emulator.js";
import { readImage } from "../../host/board/image-file.js";
import { encodeRecord, type TaggedBytes } from "../../host/records/layout.js";
import { networkRecords } from "../../host/records/network.js";
import type { NoticeLine } from "../../host/serial/notices.js";
import { watchBoard, type WatchOptions } from "../../host/serial/watch.js";
import { openPort, type Wire } from "../../host/serial/wire.js";
import { reportDecoder } from "../../io/station/real-site.js";
import { warn } from "../../report/warnings.js";
import type { DecodedReport } from "../../station/decoder.js";
import { interruptible } from "../interrupt.js";
import { addSerialOptions, type SerialOptions, waitSeconds } from "../options/board.js";
import { positiveInteger } from "../options/values.js";
import { type JsonOption, printAnswer } from "../print.js";

interface Options extends JsonOption, SerialOptions, WatchOptions {
  port?: string;
  emulate?: string;
  board?: string;
  scenario?: string;
  takeReports?: boolean;
}

/** A gateway's line for a node's report has that report too, decoded. */
type Line = Record<string, NoticeLine[string] | DecodedReport>;

/** The command that ends a station's hold on a gateway. */
const STOP_KEEPING = encodeRecord(networkRecords.settings.pickup, { keep: 0 });

function commands(text: string, earlier: TaggedBytes[] = []): TaggedBytes[] {
  const [, tag, digits] = /^(\d+):((?:[0-9a-f]{2})*)$/i.exec(text) ?? [];
  if (!(Number(tag) < 256) || digits.length > 2 * ABI.mailboxBytes) {
    throw new InvalidArgumentError(
      `It must be a tag below 256, a colon, and at most ${ABI.mailboxBytes} bytes in hex.`,
    );
  }
  return [...earlier, { tag: Number(tag), data: Buffer.from(digits, "hex") }];
}

function open({ port, baud, emulate: file, board }: Options): Promise<Wire> {
  if (port !== undefined) return openPort(port, baud);
  if (file === undefined) throw new InputError("give --port DEVICE, or --emulate IMAGE");
  const image = readImage(file, board === undefined ? undefined : loadBoard(board));
  requireEmulator(image.board);
  return emulate(image);
}

async function monitor(options: Options): Promise<void> {
  const lines: Line[] = [];
  const decode = reportDecoder(options.scenario, { warn });
  const onLine = (notice: NoticeLine, record?: TaggedBytes): void => {
    const decoded = record && decode(record.tag, record.data);
    const line = decoded ? { ...notice, decoded } : notice;
    if (options.json) lines.push(line);
    else process.stdout.write(`${JSON.stringify(line)}\n`);
  };
  const send = options.takeReports ? [STOP_KEEPING, ...(options.send ?? [])] : options.send;
  // A reader such as `head` may have had enough.
  const unread = new Promise<void>((resolve) => process.stdout.once("error", () => resolve()));
  try {
    await interruptible(async (interrupted) =>
      watchBoard(await open(options), { ...options, send }, onLine, Promise.race([interrupted, unread])),
    );
  } catch (error) {
    throw error instanceof Failure ? new Failure(error.message, { lines }) : error;
  }
  if (options.json) printAnswer(options, { lines }, () => "");
}

export function define(command: Command): void {
  command
    .description("print a standalone board's reports as JSON lines; with --json, print them as one value at the end")
    .addOption(new Option("--port <device>", "the board's serial port").conflicts("emulate"))
    .option("--emulate <image>", "run a chip's image from picket flash in QEMU")
    .option("--board <folder>", "the image's board, if it is one of your own")
    .option("--duration <seconds>", "stop after this long; default: at Ctrl-C", waitSeconds)
    .option("--count <lines>", "stop after this many lines", positiveInteger)
    .option("--no-status", "leave out the status that a board gives every second")
    .option("--scenario <file>", "decode reports with this site's names and coordinates")
    .option(
      "--take-reports",
      "have a gateway send reports as they come, not keep them for a station, which then loses them",
    )
    .option("--send <tag:hex>", "first give the module this command; may be repeated", commands);
  addSerialOptions(command)
    .addHelpText("after", "\nExample:\n  picket monitor --port /dev/ttyACM0 --no-status")
    .action(monitor);
}
