// K7, the format of measured 802.15.4 links: one line of JSON, then a table. github.com/keomabrun/k7 defines it.
import { messageOf } from "../../../base/errors.js";
import type { Request } from "../request.js";
import type { Source } from "../source.js";
import { readDelimited } from "./delimited.js";

/** A JSON object on one line, then a header with one of K7's names. In JSON Lines, another object would follow. */
export const isK7 = (start: string): boolean => /^\{.*\}[ \t]*\n\s*(?![\s{[]).*\b(src|pdr)\b/i.test(start);

export function readK7(text: string, request: Request): Source {
  const start = text.indexOf("{");
  const end = text.indexOf("\n", start);
  const above = text.slice(0, start);
  const line = above.split("\n").length;
  let fields: Record<string, unknown>;
  try {
    fields = JSON.parse(text.slice(start, end));
  } catch (error) {
    throw request.error(`a K7 file starts with one line of JSON, and this is not: ${messageOf(error)}`, line);
  }
  // The line is blanked, so that the rows keep their numbers.
  const { grid } = readDelimited(above + text.slice(end), request);
  return { format: "K7 trace", grid, preamble: { fields, line } };
}
