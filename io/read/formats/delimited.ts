import { messageOf } from "../../../base/errors.js";
import { lazy } from "../lazy.js";
import { LIMITS, overLimit } from "../limits.js";
import type { Request } from "../request.js";
import { type Cell, HEAD_ROWS, type Row, type Source } from "../source.js";
import { commonest, findHeader, isComment } from "../table/header.js";
import { isNumber } from "../table/numbers.js";
import { eachLine } from "../text.js";

/** In order of preference. A space stands for any run of white space. */
const FORMATS = new Map([
  ["\t", "tab-separated table"],
  [",", "comma-separated table"],
  [";", "semicolon-separated table"],
  ["|", "bar-separated table"],
  [" ", "white-space table"],
]);

/** A cell between spaces: quoted text, a date with its time, or a word. */
const WORD =
  /"([^"]{0,1000})"(?!\S)|(?:[\d./-]{8,10} +\d\d?:\S+(?: [ap]m\b)?|date +time\b|\S+(?: [([]\S{1,12}[)\]])?)/gi;

function splitOnSpace(content: string): string[] {
  const comment = content.indexOf(" #");
  const text = (
    comment > 0 && !content.includes('"') && content[0] !== "#" ? content.slice(0, comment) : content
  ).trim();
  if (!/[":([]|date/i.test(text)) return text.split(/\s+/);
  return Array.from(text.matchAll(WORD), ([word, inQuotes]) => inQuotes ?? word);
}

/** Whether some quotes do more than wrap a whole cell that would be the same without them. */
function quotesMatter(text: string, separator: string): boolean {
  const isEdge = (at: number): boolean => text[at] === undefined || text[at] === separator || text[at] === "\n";
  for (let open = text.indexOf('"'); open >= 0;) {
    let close = open + 1;
    while (text[close] !== '"' && !isEdge(close)) close++;
    if (text[close] !== '"' || !isEdge(open - 1) || !isEdge(close + 1)) return true;
    open = text.indexOf('"', close + 1);
  }
  return false;
}

function scanRows(text: string, separator: string, visit: (cells: Cell[], line: number) => void): void {
  const take = (cells: string[], line: number): null => {
    let filled = false;
    for (let i = 0; i < cells.length; i++) filled = (cells[i] = cells[i].trim()) !== "" || filled;
    if (filled) visit(cells, line);
    return null;
  };
  if (separator === " ") return eachLine(text, (content, line) => take(splitOnSpace(content), line));
  // Most tables need no parser, and splitting is several times quicker.
  if (!quotesMatter(text, separator)) {
    const unwrap = (cell: string): string => (cell[0] === '"' ? cell.slice(1, -1) : cell);
    return eachLine(text, (content, line) => take(content.split(separator).map(unwrap), line));
  }
  lazy("csv-parse/sync").parse(text, {
    delimiter: separator,
    record_delimiter: "\n",
    ltrim: true,
    relax_quotes: true,
    relax_column_count: true,
    skip_empty_lines: true,
    max_record_size: LIMITS.lineCharacters,
    on_record: (cells: string[], { lines }) => take(cells, lines),
  });
}

const isCsvError = (error: unknown): boolean => /^(CSV_|INVALID_)/.test((error as { code?: string }).code ?? "");

function firstRows(text: string, separator: string): Row[] {
  const rows: Row[] = [];
  try {
    scanRows(text, separator, (cells, line) => rows.length < HEAD_ROWS && rows.push({ cells, line }));
  } catch (error) {
    // The sample may end inside quotes, or the separator be the wrong one. A real fault shows in the full scan.
    if (!isCsvError(error)) throw error;
  }
  return rows;
}

/** "5 123" is a number, but more likely two, cut at their decimal commas. */
const isOneNumber = (cell: Cell): boolean => isNumber(cell) && !String(cell).includes(" ");

/** The right separator shows a header, and cuts rows of one width into the most numbers. */
function merit(rows: Row[], request: Request): number {
  const header = findHeader(rows, request);
  const data = rows.slice(header ? header.index + 1 : 0).filter(({ cells }) => !isComment(cells));
  const width = header?.names.length ?? commonest(data.map(({ cells }) => cells.length));
  const even = data.filter(({ cells }) => cells.length === width).slice(0, 40);
  const numbers = even.reduce((sum, { cells }) => sum + cells.slice(0, 100).filter(isOneNumber).length, 0);
  // A title may have the words of a header, but no rows below it split as it does.
  const fits =
    data.length === 0 ||
    even.some(({ cells }) => /\d/.test(cells.join())) ||
    data.some(({ cells }) => cells.length > 1 && cells.some(isOneNumber));
  return (header && fits ? header.rolesFilled : 0) * 1e4 + numbers + (width > 1 ? 0.5 : 0);
}

/** Checks the length of every line, and gives enough whole lines to tell the layout by. */
function sampleOf(text: string, request: Request): string {
  let length = 0;
  let rows = 0;
  eachLine(text, (content, line) => {
    if (content.length > LIMITS.lineCharacters) throw overLimit(request.place(line), "lineCharacters");
    if (rows >= HEAD_ROWS || length > 2 ** 18) return;
    length += content.length + 1;
    if (/^\s*[^\s#%]/.test(content)) rows++;
  });
  return text.slice(0, length);
}

export function readDelimited(whole: string, request: Request): Source {
  const declared = /^"?sep=(.)"?(?=\n)/i.exec(whole);
  const text = declared ? whole.slice(declared[0].length) : whole;
  const sample = sampleOf(text, request);
  const commaIsDecimal = request.options.decimal === "comma" && !sample.includes('"') && !/,[^\d]/.test(sample);
  const candidates = declared
    ? [declared[1]]
    : [...FORMATS.keys()].filter(
        (mark) => mark === " " || (sample.includes(mark) && !(mark === "," && commaIsDecimal)),
      );
  const [{ separator, head }] = candidates
    .map((separator) => ({ separator, head: firstRows(sample, separator) }))
    .map((candidate) => ({ ...candidate, merit: candidates.length > 1 ? merit(candidate.head, request) : 0 }))
    .sort((a, b) => b.merit - a.merit);
  const scan = (visit: (cells: Cell[], line: number) => void): void => {
    try {
      scanRows(text, separator, visit);
    } catch (error) {
      throw isCsvError(error) ? request.error(`the quotes do not match: ${messageOf(error).slice(0, 200)}`) : error;
    }
  };
  if (head.length === 0) scan(() => {});
  const commas = (separator === "," ? /"[^",\n]+,\d/ : /,\d/).test(text);
  return {
    format: FORMATS.get(separator) ?? "table",
    grid: { head, scan, commas, spaced: separator === " ", likelyMark: separator === ";" ? "comma" : undefined },
  };
}
