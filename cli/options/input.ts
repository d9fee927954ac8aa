import { type Command, InvalidArgumentError, Option } from "commander";
import type { Sensor } from "../../base/model.js";
import type { Inputs, ReadOptions } from "../../io/read/index.js";
import { isBilledGateway } from "../../plan/design/gateway.js";
import { numbersLike, positiveInteger, positiveNumber } from "./values.js";

/** The name of the option that gives a file: `nodes` for `--nodes`. `field` is a polygon. */
export type InputName = "nodes" | "targets" | "points" | "polygon" | "field" | "updates";

/** "t,id,x,y" gives the columns in order; "x=east,y=north" gives the header for a role. */
function columnList(text: string): string[] | Record<string, string> {
  const parts = text.split(",").map((part) => part.trim());
  if (!text.includes("=")) return parts;
  const pairs = parts.map((part) => /^(.+?)\s*=\s*(.+)$/.exec(part));
  if (pairs.includes(null)) throw new InvalidArgumentError("It must be like t,id,x,y or like x=east,y=north.");
  return Object.fromEntries(pairs.map((pair) => [pair![1], pair![2]]));
}

/** The flags that each file has for itself, after a prefix such as `--nodes-`. */
function fileFlags(prefix: string): Option[] {
  return [
    new Option(`${prefix}columns <LIST>`, "roles in order (id,x,y) or by header (x=east,y=north)").argParser(
      columnList,
    ),
    new Option(`${prefix}sheet <NAME>`, "which sheet of a workbook"),
  ];
}

/** The flags that settle what a file leaves open. Call it last, since they go under their own heading in the help. */
export function addInputOptions(command: Command, names: readonly InputName[], prefixed = true): Command {
  const flags = prefixed ? names.flatMap((name) => fileFlags(`--${name}-`)) : fileFlags("--");
  if (names.includes("targets")) {
    flags.push(
      new Option("--time-scale <S>", "seconds in one unit of the targets' times").argParser(positiveNumber),
      new Option("--offset <X,Y>", "metres added to the targets' positions").argParser(numbersLike("X,Y")),
      new Option("--date-order <ORDER>", "day or month first in 01/02/2024").choices(["dmy", "mdy"]),
    );
  }
  if (names.includes("polygon") || names.includes("field")) {
    flags.push(new Option("--part <N>", "which of several polygons, from 1").argParser(positiveInteger));
  }
  flags.push(
    new Option("--units <UNITS>", "of coordinates whose file does not say").choices(["metres", "degrees", "feet"]),
    new Option("--decimal <MARK>", "the decimal mark").choices(["point", "comma"]),
    new Option("--encoding <NAME>", "the code page of files that are not Unicode"),
  );
  for (const flag of flags) command.addOption(flag.helpGroup("Reading files:"));
  return command;
}

/** What the flags of `addInputOptions` say about one of the files. */
export function inputOptions(parsed: object, name: InputName): ReadOptions {
  const { units, decimal, encoding, timeScale, offset, dateOrder, part } = parsed as ReadOptions;
  const own = (key: string): never => (parsed as Record<string, never>)[name + key];
  return {
    columns: own("Columns"),
    sheet: own("Sheet"),
    flagPrefix: `--${name}-`,
    units,
    decimal,
    encoding,
    part,
    ...(name === "targets" && { timeScale, offset, dateOrder }),
  };
}

/** Reads the file of `--nodes`, which may be a design's bill. */
export function sensorsIn(inputs: Inputs, file: string, parsed: object): Sensor[] {
  const { sensors } = inputs.nodes(file, inputOptions(parsed, "nodes"));
  const sensing = sensors.filter((sensor) => !isBilledGateway(sensor));
  return sensing.length > 0 ? sensing : sensors;
}
