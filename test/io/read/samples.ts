import { strToU8, zipSync } from "fflate";
import { join } from "node:path";
import { Inputs, type ReadOptions } from "../../../io/read/index.js";
import { scratch } from "../../support/cli.js";
import { k7 } from "../../support/k7.js";

export type Content = string | Uint8Array;
export const KINDS = ["nodes", "targets", "points", "polygon", "area", "updates", "readings", "links"] as const;

/** Reads `content` from a file, in a run of its own. */
export function read<K extends (typeof KINDS)[number]>(kind: K, content: Content, options?: ReadOptions, name = "f") {
  const warnings: string[] = [];
  const inputs = new Inputs((message) => warnings.push(message));
  const value = inputs[kind](join(scratch({ [name]: content }), name), options) as ReturnType<Inputs[K]>;
  return { value, warnings, inputs };
}

type SheetCell = string | number | { day: number };

/** A workbook with shared strings and a date style, as spreadsheets write them. */
export function workbook(sheets: Record<string, SheetCell[][]>, afterRows = ""): Uint8Array {
  const strings: string[] = [];
  const cell = (value: SheetCell, at: string) => {
    if (value === "") return "";
    if (typeof value === "string") return `<c r="${at}" t="s"><v>${strings.push(value) - 1}</v></c>`;
    return typeof value === "number"
      ? `<c r="${at}"><v>${value}</v></c>`
      : `<c r="${at}" s="1"><v>${value.day}</v></c>`;
  };
  const row = (cells: SheetCell[], i: number) =>
    `<row r="${i + 1}">${cells.map((value, j) => cell(value, `${"ABCDEFGH"[j]}${i + 1}`)).join("")}</row>`;
  const main = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"';
  const office = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
  const each = (make: (name: string, n: number) => string) =>
    Object.keys(sheets)
      .map((name, i) => make(name, i + 1))
      .join("");
  const parts: Record<string, string> = {};
  Object.values(sheets).forEach((rows, i) => {
    const data = `<sheetData>${rows.map(row).join("")}</sheetData>`;
    parts[`xl/worksheets/sheet${i + 1}.xml`] = `<worksheet ${main}>${data}${afterRows}</worksheet>`;
  });
  const list = each((name, n) => `<sheet name="${name}" sheetId="${n}" r:id="r${n}"/>`);
  const links = each(
    (_, n) => `<Relationship Id="r${n}" Type="${office}/worksheet" Target="worksheets/sheet${n}.xml"/>`,
  );
  parts["xl/workbook.xml"] = `<workbook ${main} xmlns:r="${office}"><sheets>${list}</sheets></workbook>`;
  parts["xl/_rels/workbook.xml.rels"] =
    `<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">${links}</Relationships>`;
  parts["xl/sharedStrings.xml"] = `<sst ${main}>${strings.map((text) => `<si><t>${text}</t></si>`).join("")}</sst>`;
  parts["xl/styles.xml"] = `<styleSheet ${main}><cellXfs><xf numFmtId="0"/><xf numFmtId="22"/></cellXfs></styleSheet>`;
  const files = Object.entries(parts).map(([name, xml]) => [name, strToU8(xml)]);
  return zipSync(Object.fromEntries(files), { mtime: "2020-01-01" });
}

export const square = (x: number, y: number, side: number) => [
  [x, y],
  [x + side, y],
  [x + side, y + side],
  [x, y + side],
  [x, y],
];

export const feature = (type: string, coordinates: unknown, properties = {}) => ({
  type: "Feature",
  properties,
  geometry: { type, coordinates },
});

export const collection = (...features: unknown[]) => JSON.stringify({ type: "FeatureCollection", features });

/** One small file of each format. */
export const SAMPLES = {
  "nodes.csv": 'id,x,y,range,note\na,1.5,2250.25,5,"roof, north"\nb,-3,2,6,wall\n',
  "nodes.txt": "1 21.5 23\n2 24.5 20\n3 -19.5 1900.25\n",
  "targets.csv": "Timestamp;ID;Lat;Lng\n13.03.2024 10:00;a;55,61;12,63\n13.03.2024 10:01;a;55,62;12,64\n",
  "updates.csv": "op,id,x,y\nadd,a,1,2\nmove,a,3,4.5\nremove,a,,\n",
  "readings.csv": "t,node,target,rssi,x,y\n0.2,a,tag,-70,1,2\n0.1,b,tag,-81.5,,\n",
  "links.k7": k7(["0,0,1,11,-70.5,0.9", "1,1,0,,-80,1", "60,0,1,11,,0"], { node_count: 3 }),
  "nodes.json": '{"nodes": [{"id": "a", "position": {"x": 1.5, "y": 2}}, {"id": "b", "position": {"x": -3, "y": 4}}]}',
  "targets.json": '[{"id": "a", "path": [[0, 1, 2], [5, 3.5, 4]]}]',
  "nodes.geojson": collection(
    feature("Point", [12.63, 55.61], { name: "gate", range: 30 }),
    feature("Point", [12.64, 55.61, 8], { name: "shed", range: 20 }),
  ),
  "field.geojson": JSON.stringify(
    feature("MultiPolygon", [[square(12, 55, 0.01), square(12.004, 55.004, 0.002)], [square(12.02, 55, 0.01)]]),
  ),
  "field.kml": `<kml><Placemark><name>Yard</name><Polygon><outerBoundaryIs><LinearRing><coordinates>
    12,55,0 12.01,55,0 12.01,55.01,0 12,55,0</coordinates></LinearRing></outerBoundaryIs></Polygon></Placemark>
    <Placemark><name>gate</name><Point><coordinates>12.005,55</coordinates></Point></Placemark></kml>`,
  "nodes.tsp": "NAME : two\nDIMENSION: 2\nEDGE_WEIGHT_TYPE : EUC_2D\nNODE_COORD_SECTION\n 1 1.5e+01 2\n 2 3 4\nEOF\n",
  "nodes.csc": `<?xml version="1.0" encoding="UTF-8"?>
    <simconf><simulation><radiomedium>UDGM<transmitting_range>35.0</transmitting_range></radiomedium>
    <mote><interface_config>Position<x>1.5</x><y>2.0</y><z>0.0</z></interface_config>
      <interface_config>MoteID<id>7</id></interface_config></mote>
    <motetype><mote><interface_config>Position<pos x="3.0" y="-4.0"/></interface_config>
      <interface_config>MoteID<id>9</id></interface_config></mote></motetype></simulation>
    <plugin><plugin_config><mote>0</mote></plugin_config><x>400</x></plugin></simconf>`,
  "walk.gpx": `<?xml version="1.0"?>
    <gpx><wpt lat="46.4" lon="13.7"><name>hut</name></wpt><trk><name>Ana</name>
    <trkseg><trkpt lat="46.4" lon="13.7"><ele>1600</ele><time>2024-03-01T10:00:00Z</time></trkpt></trkseg>
    <trkseg><trkpt lat="46.401" lon="13.7"><time>2024-03-01T11:00:30.5+01:00</time></trkpt></trkseg></trk></gpx>`,
  "walk.ns_movements": [
    "$node_(0) set X_ 0.0\n$node_(0) set Y_ 0.0\n$node_(1) set X_ 7\n$node_(1) set Y_ 8",
    '$ns_ at 2.0 "$node_(0) setdest 100 0 2"\n# a comment\n$ns_ at 7.0 "$node_(0) setdest 10 30 3"',
    '$ns_ at 1.0 "$god_ set-dist 0 1 2"\n',
  ].join("\n"),
  "walk.movements": "0.0 1 2 10.0 3 4 20.0 5 6\n0.0 7 8\n",
  "targets.xlsx": workbook({
    Walk: [
      ["time", "id", "x", "y"],
      [{ day: 45352.5 }, "anna", 1.5, 2250.25],
      [{ day: 45352.5 + 5 / 86400 }, "anna", -3, 4],
      [{ day: 45365.25 }, "bob", 6, 7],
      [{ day: 45365.75 }, "bob", 8, 9],
    ],
  }),
} satisfies Record<string, Content>;
