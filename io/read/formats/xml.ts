import { InputError } from "../../../base/errors.js";
import { lazy } from "../lazy.js";
import { LIMITS, overLimit } from "../limits.js";

export interface Element {
  /** Without its namespace prefix. */
  name: string;
  attributes: Record<string, string | undefined>;
  /** Its own text, not its children's. */
  text: string;
  line: number;
  parent?: Element;
}

/** Visits each element as it closes, so children come before their parent. No tree is kept. */
export function eachElement(file: string, xml: string, visit: (element: Element) => void): void {
  const start = Math.max(xml.indexOf("<"), 0);
  const linesSkipped = xml.slice(0, start).match(/\n/g)?.length ?? 0;
  const parser = new (lazy("saxes").SaxesParser)();
  const place = (): string => `${file}, line ${parser.line + linesSkipped}`;
  let open: Element | undefined;
  let depth = 0;
  let values = 0;
  const count = (): void => {
    if (++values > LIMITS.values) throw overLimit(file, "values");
  };
  const addText = (text: string): void => {
    if (open) open.text += text;
  };
  parser.on("error", ({ message }) => {
    throw new InputError(`${place()}: is not well-formed XML: ${message.replace(/^\d+:\d+: /, "").slice(0, 200)}`);
  });
  parser.on("doctype", (doctype) => {
    if (doctype.includes("<!ENTITY")) throw new InputError(`${place()}: declares XML entities, which are not allowed`);
  });
  parser.on("opentag", ({ name, attributes }) => {
    if (++depth > LIMITS.nesting) throw overLimit(place(), "nesting");
    count();
    open = {
      name: name.slice(name.indexOf(":") + 1),
      attributes,
      text: "",
      line: parser.line + linesSkipped,
      parent: open,
    };
  });
  parser.on("attribute", count);
  parser.on("text", addText);
  parser.on("cdata", addText);
  parser.on("closetag", () => {
    visit(open!);
    open = open!.parent;
    depth--;
  });
  parser.write(xml.slice(start)).close();
}

export function rootName(xml: string): string | undefined {
  return /<(?:[\w-]{1,40}:)?([a-z][\w-]*)/i.exec(xml.slice(0, 2 ** 16).replace(/<!--[^]*?(-->|$)/g, ""))?.[1];
}
