import { InputError } from "../../base/errors.js";
import { openSource } from "./open.js";
import type { ReadOptions } from "./options.js";
import { Request } from "./request.js";
import { layoutOf } from "./table/layout.js";
import { isMissing } from "./table/numbers.js";

/** What a file most likely holds: links if it is K7, a polygon if it has one, targets if it has times, or else nodes. */
export function guessKind(file: string, options: ReadOptions): "nodes" | "targets" | "polygon" | "links" {
  const request = new Request(file, "targets", options, () => {});
  try {
    const { grid, outlines, preamble } = openSource(request);
    if (preamble) return "links";
    if (outlines?.length && grid.head.length === 0) return "polygon";
    const { t } = layoutOf(grid, request).columns;
    return grid.head.some(({ cells }) => !isMissing(cells[t!])) ? "targets" : "nodes";
  } catch (error) {
    // Reading it as nodes reports the fault, if it is one.
    if (error instanceof InputError) return "nodes";
    throw error;
  }
}
