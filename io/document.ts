import { type Document, isAlias, isCollection, isMap, isNode, LineCounter, parseDocument } from "yaml";
import type { z } from "zod";
import { InputError, messageOf } from "../base/errors.js";
import { explainIssue, keyPath, nameKnownKeys } from "./issues.js";
import { readText } from "./read/index.js";
import { respell } from "./respell.js";

const MAX_DOCUMENT_CHARACTERS = 64 << 20;
const MAX_NESTING = 64;
/** The yaml package's measure of how far aliases may multiply a document. */
const MAX_ALIAS_COUNT = 10_000;
/** JSON above this size skips the slow YAML parser, unless an error needs a line number. */
const LARGE_JSON_CHARACTERS = 1 << 16;

/** A parsed YAML or JSON text that can say where a key stands. */
export interface Source {
  name: string;
  value: unknown;
  /** Such as "file.yaml:7", or only the name where the place is not known. */
  placeOf(path: readonly PropertyKey[]): string;
}

function checkNesting(value: unknown, name: string): void {
  let level = [value];
  for (let depth = 0; level.length > 0; depth++) {
    if (depth > MAX_NESTING) throw new InputError(`${name}: nested deeper than the limit of ${MAX_NESTING} levels`);
    level = [...new Set(level)].flatMap((item) =>
      Object.values(item ?? {}).filter((inner) => typeof inner === "object" && inner !== null),
    );
  }
}

function parseYaml(text: string, name: string): { document: Document; lines: LineCounter } {
  const opening = /(?:[[{]\s*(?:"?\w+"?:\s*)?){200}|(?:- ){200}/.exec(text);
  if (opening) throw new InputError(`${name}: nested deeper than the limit of ${MAX_NESTING} levels`);
  // Text copied from a web page has no-break spaces in its indents and after its keys.
  const spaced = text.replace(/^[ \u00a0-]*([\w$]+:\u00a0+)?/gm, (start) => start.replaceAll("\u00a0", " "));
  const lines = new LineCounter();
  const document = parseDocument(spaced, { lineCounter: lines, merge: true, prettyErrors: false });
  const [error] = document.errors;
  if (error)
    throw new InputError(`${name}:${lines.linePos(error.pos[0]).line}: not valid YAML or JSON: ${error.message}`);
  return { document, lines };
}

function offsetOf(document: Document, path: readonly PropertyKey[]): number | undefined {
  let [node, offset]: [unknown, number | undefined] = [document.contents, undefined];
  for (const step of path) {
    if (isAlias(node)) node = node.resolve(document);
    if (!isCollection(node)) break;
    const key = isMap(node) ? node.items.find((pair) => String(pair.key) === String(step))?.key : undefined;
    node = node.get(step, true);
    const start = [key, node].find(isNode)?.range?.[0];
    offset = start ?? offset;
  }
  return offset;
}

function largeJson(text: string): unknown {
  try {
    return text.length > LARGE_JSON_CHARACTERS ? JSON.parse(text) : undefined;
  } catch {
    return undefined;
  }
}

export function parseSource(text: string, name: string): Source {
  if (text.length > MAX_DOCUMENT_CHARACTERS) {
    throw new InputError(`${name}: over the limit of 64 MiB; put long lists in files of their own`);
  }
  let parsed: ReturnType<typeof parseYaml> | undefined;
  let value = largeJson(text);
  try {
    value ??= (parsed = parseYaml(text, name)).document.toJS({ maxAliasCount: MAX_ALIAS_COUNT });
  } catch (error) {
    if (error instanceof InputError) throw error;
    const aliases = /alias count/i.test(messageOf(error));
    throw new InputError(
      `${name}: ${aliases ? `its aliases expand past the limit of ${MAX_ALIAS_COUNT}` : messageOf(error)}`,
    );
  }
  checkNesting(value, name);
  return {
    name,
    value,
    placeOf(path) {
      const { document, lines } = (parsed ??= parseYaml(text, name));
      const offset = offsetOf(document, path);
      return offset === undefined ? name : `${name}:${lines.linePos(offset).line}`;
    },
  };
}

/** Checks a source against a schema. A refusal names the place, the key and the cause. */
export function validate<Schema extends z.ZodType>(source: Source, schema: Schema): z.output<Schema> {
  const options = { reportInput: true, error: nameKnownKeys };
  let parsed = schema.safeParse(source.value, options);
  if (!parsed.success) {
    const copy = structuredClone(source.value);
    while (!parsed.success && respell(copy, parsed.error.issues)) parsed = schema.safeParse(copy, options);
  }
  if (parsed.success) return parsed.data;
  const { path, cause } = explainIssue(parsed.error.issues);
  throw new InputError(`${source.placeOf(path)}: ${path.length > 0 ? `${keyPath(path)}: ` : ""}${cause}`);
}

/** Reads a YAML or JSON file. */
export function readDocument<Schema extends z.ZodType>(file: string, schema: Schema): z.output<Schema> {
  return validate(parseSource(readText(file), file), schema);
}
