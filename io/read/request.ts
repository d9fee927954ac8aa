import { counted } from "../../base/counted.js";
import { InputError } from "../../base/errors.js";
import type { Warn } from "../../base/model.js";
import type { ReadOptions } from "./options.js";

export type Kind = "nodes" | "targets" | "points" | "polygon" | "updates" | "readings" | "links";

/** Text from a file, made short and printable for a message. */
export function quoted(value: unknown): string {
  const text = String(value);
  return JSON.stringify(text.length > 40 ? `${text.slice(0, 40)}...` : text);
}

export function listed(items: readonly (string | number)[], most = 12): string {
  return items.slice(0, most).join(", ") + (items.length > most ? ", ..." : "");
}

/** One file to be read as one kind of thing, and the wording of every message about it. */
export class Request {
  /** What a row's number counts: lines of text, rows of a sheet, items of a list. */
  rowWord = "line";
  /** A wrong code page can be the cause of any later fault, so errors then mention it. */
  encodingGuessed = false;
  private readonly tallies = new Map<string, { count: number; first: number[] }>();

  constructor(
    readonly file: string,
    readonly kind: Kind,
    readonly options: ReadOptions,
    private readonly sink: Warn,
  ) {}

  place(line?: number): string {
    return line === undefined ? this.file : `${this.file}, ${this.rowWord} ${line}`;
  }

  error(cause: string, line?: number): InputError {
    const doubt = this.encodingGuessed ? `; also, it is not UTF-8, and may need ${this.option("encoding")}` : "";
    return new InputError(`${this.place(line)}: ${cause}${doubt}`);
  }

  warn(cause: string, line?: number): void {
    this.sink(`${this.place(line)}: ${cause}`);
  }

  /** Counts a row towards one warning, which `flush` gives. `what` follows "3 rows". */
  tally(what: string, line: number): void {
    const tally = this.tallies.get(what) ?? { count: 0, first: [] };
    this.tallies.set(what, tally);
    if (tally.count++ <= 3) tally.first.push(line);
  }

  flush(): void {
    for (const [what, { count, first }] of this.tallies) {
      this.warn(`${counted(count, "row")} ${what} (${this.rowWord}${count > 1 ? "s" : ""} ${listed(first, 3)})`);
    }
    this.tallies.clear();
  }

  /** Names an option both as a flag and as a scenario key. */
  option(key: keyof ReadOptions, example = ""): string {
    const prefix = key === "columns" || key === "sheet" ? (this.options.flagPrefix ?? `--${this.kind}-`) : "--";
    const flag = prefix + key.replace(/[A-Z]/, (capital) => `-${capital.toLowerCase()}`);
    const form = example.includes("=") ? ", as a map such as {x: east}" : ", as a list such as [id, x, y]";
    return `${`${flag} ${example}`.trim()} (in a scenario, the key "${key}"${key === "columns" && example ? form : ""})`;
  }
}
