import { LIMITS, overLimit } from "../limits.js";
import { listed, quoted, type Request } from "../request.js";
import { addRow, type Cell, gridOf, type Row, type Source } from "../source.js";
import { findHeader } from "../table/header.js";
import { findRoles, nameOf } from "../table/names.js";
import { isNumber, plainNumber } from "../table/numbers.js";
import { decode } from "../text.js";
import { eachElement, type Element } from "./xml.js";
import type { Archive } from "./zip.js";

export const WORKBOOK = "xl/workbook.xml";

/** The built-in number formats that show a date or a time (ECMA-376, 18.8.30). */
const isBuiltInDate = (id: number): boolean =>
  (id >= 14 && id <= 22) || (id >= 27 && id <= 36) || (id >= 45 && id <= 47) || (id >= 50 && id <= 58);

const showsDate = (code: string): boolean =>
  /[ymdhs]/i.test(code.slice(0, 255).replace(/"[^"]*"|\[[^\]]*\]|[\\_*]./g, ""));

/** "C7" is column 2, row 7. */
function addressOf(reference: string): { column: number; line: number } {
  const [, letters = "", digits] = /^([A-Z]{1,3})(\d+)$/.exec(reference) ?? [];
  return { column: [...letters].reduce((sum, c) => sum * 26 + c.charCodeAt(0) - 64, 0) - 1, line: Number(digits) };
}

class Workbook {
  readonly sheets: { name: string; part: string; hidden: boolean }[] = [];
  private readonly strings: string[] = [];
  private readonly dateStyles: boolean[] = [];
  /** The day number of 1 January 1970. */
  private epochDay = 25569;
  private cellCount = 0;

  constructor(
    private readonly archive: Archive,
    private readonly request: Request,
  ) {
    const parts = new Map<string | undefined, string>();
    this.each("xl/_rels/workbook.xml.rels", ({ attributes: { Id, Target = "" } }) => {
      parts.set(Id, Target.startsWith("/") ? Target.slice(1) : `xl/${Target}`);
    });
    this.each(WORKBOOK, ({ name, attributes }) => {
      if (name === "workbookPr" && /^(1|true)$/.test(attributes.date1904 ?? "")) this.epochDay = 24107;
      if (name !== "sheet") return;
      const part = parts.get(Object.entries(attributes).find(([key]) => key.endsWith(":id"))?.[1]) ?? "";
      this.sheets.push({ name: attributes.name ?? "", part, hidden: /hidden/i.test(attributes.state ?? "") });
    });
    let pieces = "";
    this.each("xl/sharedStrings.xml", ({ name, text, parent }) => {
      // <rPh> holds a pronunciation, not text.
      if (name === "t" && parent?.name !== "rPh") pieces += text;
      if (name !== "si") return;
      this.strings.push(pieces);
      pieces = "";
    });
    const custom = new Map<string | undefined, boolean>();
    this.each("xl/styles.xml", ({ name, attributes: { numFmtId, formatCode = "" }, parent }) => {
      if (parent?.name === "numFmts") custom.set(numFmtId, showsDate(formatCode));
      if (name === "xf" && parent?.name === "cellXfs") {
        this.dateStyles.push(custom.get(numFmtId) ?? isBuiltInDate(Number(numFmtId)));
      }
    });
  }

  rows(part: string): Row[] {
    const { file } = this.request;
    if (!this.archive.has(part)) throw this.request.error(`the workbook is damaged: it lacks ${quoted(part)}`);
    const rows: Row[] = [];
    const byLine = new Map<number, Cell[]>();
    let cells: Cell[] = [];
    let line = 0;
    let content = "";
    const put = (row: Cell[], column: number, cell: Cell): void => {
      if ((this.cellCount += Math.max(column + 1 - row.length, 1)) > LIMITS.values) throw overLimit(file, "values");
      while (row.length < column) row.push("");
      row[column] = cell;
    };
    this.each(part, ({ name, attributes, text, parent }) => {
      if (name === "v" || (name === "t" && parent?.name !== "rPh")) {
        content += text;
      } else if (name === "c") {
        const { column } = addressOf(attributes.r ?? "");
        if (content !== "" || column < 0)
          put(cells, column < 0 ? cells.length : column, this.cell(content, attributes));
        content = "";
      } else if (name === "row") {
        line = Number(attributes.r) || line + 1;
        if (cells.some((cell) => cell !== "")) addRow(file, rows, cells, line);
        byLine.set(line, cells);
        cells = [];
      } else if (name === "mergeCell") {
        // A cell merged downwards, such as a target's id, holds for each of its rows.
        const [from, to = from] = (attributes.ref ?? "").split(":", 2).map(addressOf);
        const value = byLine.get(from.line)?.[from.column] ?? "";
        for (let at = from.line + 1; value !== "" && at <= to.line && byLine.has(at); at++) {
          put(byLine.get(at)!, from.column, value);
        }
      }
    });
    // A table need not begin in column A.
    const margin = rows.reduce(
      (least, row) =>
        Math.min(
          least,
          row.cells.findIndex((cell) => cell !== ""),
        ),
      Infinity,
    );
    if (margin > 0) for (const row of rows) row.cells.splice(0, margin);
    return rows;
  }

  private cell(content: string, { t: type = "n", s: style = "0" }: Element["attributes"]): Cell {
    if (type === "b") return content === "1" ? "true" : "false";
    const value = type === "n" ? plainNumber(content) : NaN;
    if (Number.isNaN(value)) {
      const text = type === "s" ? (this.strings[Number(content)] ?? "") : content;
      return text.replace(/_x([\dA-F]{4})_/g, (_, code) => String.fromCharCode(parseInt(code, 16))).trim();
    }
    if (!this.dateStyles[Number(style)] || value < 0 || value > 1e6) return value;
    const stamp = new Date(Math.round((value - this.epochDay) * 864e5)).toISOString();
    return value < 1 ? stamp.slice(11, -1) : stamp.slice(0, Number.isInteger(value) ? 10 : -1);
  }

  private each(part: string, visit: (element: Element) => void): void {
    const content = this.archive.get(part)?.();
    const place = `${this.request.file} (${part})`;
    if (content) eachElement(place, decode(place, content), visit);
  }
}

/** 2 if the header is that of the kind wanted, 1 if it has coordinates, and less without them. */
function fitness(rows: Row[], request: Request): number {
  const head = gridOf(rows).head;
  const header = findHeader(head, request);
  if (!header) return head.some(({ cells }) => cells.filter(isNumber).length > 1) ? 0.5 : 0;
  const timed = findRoles(header.names.map(nameOf), "targets", {}).t !== undefined;
  return timed === (request.kind === "targets" || request.kind === "readings") ? 2 : 1;
}

export function readXlsx(archive: Archive, request: Request): Source {
  const workbook = new Workbook(archive, request);
  const { sheet } = request.options;
  let { sheets } = workbook;
  if (sheet !== undefined) {
    const wanted = sheets.find(({ name }) => name.toLowerCase() === `${sheet}`.toLowerCase()) ?? sheets[+sheet - 1];
    const names = listed(sheets.map(({ name }) => quoted(name)));
    if (!wanted) throw request.error(`has no sheet ${quoted(sheet)}; it has ${names}`);
    sheets = [{ ...wanted, hidden: false }];
  }
  const filled = sheets
    .filter(({ hidden }) => !hidden)
    .map(({ name, part }) => ({ name, rows: workbook.rows(part) }))
    .filter(({ rows }) => rows.length > 0)
    .map((found) => ({ ...found, fitness: fitness(found.rows, request) }))
    .sort((a, b) => b.fitness - a.fitness);
  const best = filled.filter(({ fitness }) => fitness === filled[0].fitness);
  if (best.length === 0) throw request.error("is empty");
  if (best.length > 1) {
    const names = listed(best.map(({ name }) => quoted(name)));
    throw request.error(`has the sheets ${names}; choose one with ${request.option("sheet", "NAME")}`);
  }
  request.rowWord = "row";
  return { format: `sheet ${quoted(best[0].name)} of a workbook`, grid: gridOf(best[0].rows) };
}
