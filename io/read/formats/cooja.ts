import { quoted, type Request } from "../request.js";
import { addRow, gridOf, type Row, type Source } from "../source.js";
import { plainNumber } from "../table/numbers.js";
import { eachElement } from "./xml.js";

/** A Cooja simulation: positions are `<x>` and `<y>` elements in older files, and `<pos x= y=>` since 2022. */
export function readCooja(xml: string, request: Request): Source {
  const rows: Row[] = [];
  let mote: Record<string, string | undefined> = {};
  let radioRange: number | undefined;
  eachElement(request.file, xml, ({ name, attributes, text, line, parent }) => {
    if (parent?.name === "interface_config" && parent.parent?.name === "mote") {
      if (name === "pos") Object.assign(mote, attributes);
      else if (/^(x|y|z|id)$/.test(name)) mote[name] = text.trim();
    } else if (name === "mote" && /^(simulation|motetype)$/.test(parent?.name ?? "")) {
      // Plug-ins also have <mote> elements, which only refer to these.
      const { x = "", y = "", z = "", id = "" } = mote;
      addRow(request.file, rows, [x, y, Number(z) === 0 ? "" : z, id], line);
      mote = {};
    } else if (name === "transmitting_range" && parent?.name === "radiomedium") {
      radioRange = plainNumber(text.trim());
      if (!(radioRange >= 0)) throw request.error(`transmitting_range is ${quoted(text)}, not a distance`, line);
    } else if (/^success_ratio_[rt]x$/.test(name) && parent?.name === "radiomedium" && plainNumber(text.trim()) < 1) {
      request.warn(
        `${name} is ${text.trim()}, but is not taken over: to lose frames, set a scenario's radio.loss`,
        line,
      );
    }
  });
  return { format: "Cooja simulation", grid: gridOf(rows, ["x", "y", "z", "id"], true), units: "metres", radioRange };
}
