import { LIMITS, overLimit } from "../limits.js";
import type { Request } from "../request.js";
import { addRow, type Cell, gridOf, type Row, type Source } from "../source.js";
import { plainNumber } from "../table/numbers.js";
import { eachLine } from "../text.js";

export function isTsplib(start: string): boolean {
  return /^[ \t]*(NODE_COORD_SECTION|EDGE_WEIGHT_TYPE *:)/im.test(start);
}

/** GEO writes 38°24' as 38.24. */
function fromDegreesAndMinutes(cell: string): Cell {
  const value = plainNumber(cell);
  return Number.isNaN(value) ? cell : Math.trunc(value) + ((value % 1) * 100) / 60;
}

export function readTsplib(text: string, request: Request): Source {
  const keywords = new Map<string, string>();
  const sections = new Map<string, Row[]>([
    ["NODE_COORD_SECTION", []],
    ["DISPLAY_DATA_SECTION", []],
  ]);
  let section: Row[] | undefined;
  eachLine(text, (whole, line) => {
    if (whole.length > LIMITS.lineCharacters) throw overLimit(request.place(line), "lineCharacters");
    const content = whole.trim();
    const [, keyword, value] = /^([A-Z_]+) *(?::(.*)|$)/.exec(content.toUpperCase()) ?? [];
    if (keyword) {
      keywords.set(keyword, value?.trim());
      section = sections.get(keyword);
    } else if (section && content !== "" && !/^[#`]/.test(content)) {
      const [id, x = "", y = "", z = ""] = content.split(/\s+/, 4);
      addRow(request.file, section, [x, y, z, id], line);
    }
  });
  const rows = [...sections.values()].find(({ length }) => length > 0);
  if (!rows) throw request.error("is a TSPLIB problem with no NODE_COORD_SECTION, so it has no positions");
  const dimension = Number(keywords.get("DIMENSION") ?? rows.length);
  if (dimension !== rows.length) request.warn(`DIMENSION is ${dimension}, but there are ${rows.length} rows`);
  const type = keywords.get("EDGE_WEIGHT_TYPE");
  const geographic = type === "GEO" || type === "GEOM";
  for (const { cells } of geographic ? rows : []) {
    const [lat, lon] = cells.map((cell) => (type === "GEO" ? fromDegreesAndMinutes(String(cell)) : cell));
    cells.splice(0, 2, lon, lat);
  }
  return {
    format: "TSPLIB",
    grid: gridOf(rows, ["x", "y", "z", "id"], true),
    units: geographic ? "degrees" : undefined,
  };
}
