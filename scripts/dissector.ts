import { RECORD_GROUPS } from "../host/records/index.js";
import type { Layout } from "../host/records/layout.js";
import { movementRecords } from "../host/records/movement.js";
import { networkRecords } from "../host/records/network.js";
import { nodeRecords } from "../host/records/node.js";

export const DISSECTOR_FILE = "wireshark/picket.lua";

const GENERATED = /(?<=writes the records of host\/records\.\n)[^]*?(?=-- End of what is generated)/;

function luaTable(kind: "report" | "setting"): string {
  const layouts = Object.values(RECORD_GROUPS).flatMap((group) => Object.entries<Layout>(group[`${kind}s`] ?? {}));
  const rows = layouts
    // The key never goes on the air.
    .filter(([, layout]) => layout !== nodeRecords.settings.key)
    .map(([name, { tag, fields }]) => {
      const spec = Object.entries(fields).map((field) => field.join(":"));
      return `  [${tag}] = layout("${kind}.${name}", "${spec.join(" ")}"),\n`;
    });
  return `local ${kind.toUpperCase()}S = {\n${rows.join("")}}\n`;
}

/** The dissector's source, with its tables of records brought up to date. */
export function withCurrentRecords(lua: string): string {
  const { orders, order } = movementRecords.settings;
  const named = `REPORTS[${networkRecords.reports.collected.tag}], SETTINGS[${orders.tag}], SETTINGS[${order.tag}]`;
  return lua.replace(
    GENERATED,
    `${luaTable("report")}${luaTable("setting")}local COLLECTED, ORDERS, ORDER = ${named}\n`,
  );
}
