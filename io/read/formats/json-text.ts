import { messageOf } from "../../../base/errors.js";
import { LIMITS, overLimit } from "../limits.js";
import type { Request } from "../request.js";
import { eachLine } from "../text.js";

export type JsonObject = Record<string, unknown>;

export function isObject(value: unknown): value is JsonObject {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** Visits each bracket, comma and colon outside strings, with the number of brackets open around it. */
function eachMark(text: string, visit: (mark: string, at: number, depth: number) => void): void {
  let depth = 0;
  for (let at = 0; at < text.length; at++) {
    const mark = text[at];
    if (mark === '"') for (at++; at < text.length && text[at] !== '"'; at++) at += Number(text[at] === "\\");
    else if (mark === "[" || mark === "{") visit(mark, at, ++depth);
    else if (mark === "]" || mark === "}") visit(mark, at, depth--);
    else if (mark === "," || mark === ":") visit(mark, at, depth);
  }
}

/** The members of a valid object as text, in order and with repeats. `JSON.parse` sorts numeric keys and drops repeats. */
export function members(text: string): [key: string, value: string][] {
  const found: [string, string][] = [];
  let start = 0;
  let key: string | undefined;
  eachMark(text, (mark, at, depth) => {
    if (depth !== 1) return;
    if (mark === ":") key = JSON.parse(text.slice(start, at));
    else if (key !== undefined) found.push([key, text.slice(start, at)]);
    start = at + 1;
  });
  return found;
}

/** Checks the limits, then parses. JSON Lines become a list. */
export function parseJson(original: string, request: Request): { value: unknown; text: string } {
  let values = 0;
  let roots = 0;
  eachMark(original, (mark, _, depth) => {
    if (depth > LIMITS.nesting) throw overLimit(request.file, "nesting");
    if ("[{,".includes(mark) && ++values > LIMITS.values) throw overLimit(request.file, "values");
    if (depth === 1 && "[{".includes(mark)) roots++;
  });
  if (original.trimStart().startsWith("/")) throw request.error("begins with a comment, which JSON does not allow");
  // A 64-bit address as a number would lose its last digits.
  const text = original.replace(/([^\\]": ?)(\d{16,20})(?=[\s,}])/g, '$1"$2"');
  const parse = (part: string, line?: number): unknown => {
    try {
      return JSON.parse(part);
    } catch (error) {
      const message = messageOf(error).replace(/\s+/g, " ");
      const at = /at position (\d+)/.exec(message)?.[1];
      if (at !== undefined && line === undefined) eachLine(`${part.slice(0, Number(at))} `, (_, last) => (line = last));
      throw request.error(`is not valid JSON: ${message.replace(/( in JSON)? at position.*/, "")}`, line);
    }
  };
  if (roots < 2 || !/^\s*[[{].*[\]}] *\n/.test(text.slice(0, LIMITS.lineCharacters)))
    return { value: parse(text), text };
  const list: unknown[] = [];
  eachLine(text, (content, line) => content.trim() !== "" && list.push(parse(content, line)));
  return { value: list, text };
}
