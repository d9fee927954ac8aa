import { type Command, Option } from "commander";
import { CONTENT_READERS } from "../../io/read/contents.js";
import { guessKind } from "../../io/read/guess.js";
import { Inputs, type ReadOptions } from "../../io/read/index.js";
import { inspectSummary } from "../../report/summary/inspect.js";
import { warn } from "../../report/warnings.js";
import { addInputOptions } from "../options/input.js";
import { type JsonOption, printAnswer } from "../print.js";

export function define(command: Command): void {
  command
    .description("say how a file of nodes, targets, points, polygons, updates, readings or links is read")
    .argument("<FILE>", "a table, workbook, JSON, GeoJSON, GPX, KML, TSPLIB, Cooja, ns-2, BonnMotion or K7 file")
    .addOption(
      new Option("--as <KIND>", "what it holds (default: a guess among nodes, targets, polygon and links)").choices(
        Object.keys(CONTENT_READERS),
      ),
    )
    .addHelpText("after", "\nExample:\n  picket inspect walkers.txt --as targets --columns t,id,x,y --time-scale 0.04")
    .action((file: string, flags: ReadOptions & JsonOption & { as?: keyof typeof CONTENT_READERS }) => {
      const options = { ...flags, flagPrefix: "--" };
      const kind = flags.as ?? guessKind(file, options);
      const inputs = new Inputs(warn);
      const contents = CONTENT_READERS[kind](inputs, file, options);
      const { origin, understood } = inputs;
      const answer = { as: kind, ...understood, origin, counts: contents.counts, ...contents.values };
      printAnswer(flags, answer, () => inspectSummary(contents, inputs));
    });
  addInputOptions(command, ["targets", "polygon"], false);
}
