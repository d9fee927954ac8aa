import type { Request } from "../request.js";
import { addRow, distinct, gridOf, type Row, type Source } from "../source.js";
import { eachElement } from "./xml.js";

const HEADER = ["lon", "lat", "id", "time", "ele"];
const ID = HEADER.indexOf("id");

/** Each track or route is a target. Nodes and points are the waypoints, if there are any. */
export function readGpx(xml: string, request: Request): Source {
  const waypoints: Row[] = [];
  const paths = { trk: [] as { name: string; rows: Row[] }[], rte: [] as { name: string; rows: Row[] }[] };
  let path = { name: "", rows: [] as Row[] };
  let point: Record<string, string> = {};
  eachElement(request.file, xml, ({ name, attributes, text, line, parent }) => {
    if (name === "wpt" || name === "trkpt" || name === "rtept") {
      const cells = [attributes.lon, attributes.lat, point.name, point.time, point.ele].map(
        (cell) => cell?.trim() ?? "",
      );
      addRow(request.file, name === "wpt" ? waypoints : path.rows, cells, line);
      point = {};
    } else if (name === "trk" || name === "rte") {
      if (path.rows.length > 0) paths[name].push(path);
      path = { name: "", rows: [] };
    } else if (/^(wpt|trkpt|rtept)$/.test(parent?.name ?? "")) {
      if (/^(name|time|ele)$/.test(name)) point[name] = text;
    } else if (name === "name" && (parent?.name === "trk" || parent?.name === "rte")) {
      path.name = text.trim();
    }
  });
  const { kind, options } = request;
  let chosen = paths.trk.length > 0 ? paths.trk : paths.rte;
  if (chosen.length === 0 || (waypoints.length > 0 && (kind === "nodes" || kind === "points"))) {
    chosen = [{ name: "", rows: waypoints }];
  } else if (kind === "polygon" && chosen.length > 1) {
    const part = chosen[(options.part ?? 0) - 1];
    if (!part) throw request.error(`has ${chosen.length} tracks; choose one with ${request.option("part", "N")}`);
    chosen = [part];
  }
  if (kind === "targets") {
    const ids = distinct(chosen.map(({ name }, i) => name || String(i + 1)));
    chosen.forEach(({ rows }, i) => rows.forEach(({ cells }) => (cells[ID] = ids[i])));
  }
  const rows = chosen.flatMap(({ rows }) => rows);
  return { format: "GPX", grid: gridOf(rows, HEADER, true), units: "degrees" };
}
