import type { Kind } from "../request.js";
import type { Cell } from "../source.js";

/** What column headers mean. */

const PLACE_ROLES = ["id", "x", "y", "z", "range", "weight"] as const;
export const ROLES = [...PLACE_ROLES, "t", "date", "visible", "op", "node", "target", "rssi"] as const;
export type Role = (typeof ROLES)[number];
export type Columns = Partial<Record<Role, number>>;

function spellings(table: [size: number, names: string][]): Map<string, number> {
  return new Map(table.flatMap(([size, names]) => names.split(" ").map((name) => [name, size] as const)));
}

export const METRES_IN = spellings([
  [1, "m meter meters metre metres"],
  [0.3048, "ft foot feet"],
  [0.001, "mm"],
  [0.01, "cm"],
  [1000, "km"],
]);
export const SECONDS_IN = spellings([
  [1, "s sec secs second seconds"],
  [1e-3, "ms msec millis milliseconds"],
  [1e-6, "us μs usec microseconds"],
  [1e-9, "ns nanoseconds"],
  [60, "min mins minutes"],
  [3600, "h hr hours"],
  [86400, "days"],
]);
export const DEGREES = /^(°|deg|degs|degree|degrees|dd)$/;

export interface Name {
  words: string[];
  /** The words run together, without the unit: "Node ID" and "node_id" are both "nodeid". */
  key: string;
  unit?: string;
}

const isUnit = (word: string): boolean => METRES_IN.has(word) || SECONDS_IN.has(word) || DEGREES.test(word);

function wordsOf(text: string): string[] {
  const spaced = text.normalize("NFKC").replace(/(\p{Ll})(\p{Lu})/gu, "$1 $2");
  return spaced.toLowerCase().match(/\p{L}+|\d+|°/gu) ?? [];
}

export function unitIn(cell: Cell): string | undefined {
  return wordsOf(String(cell).slice(0, 100)).find(isUnit);
}

export function nameOf(cell: Cell): Name {
  const text = String(cell).slice(0, 100);
  const bracket = text.search(/(?<=.)[([]/);
  const words = wordsOf(bracket < 0 ? text : text.slice(0, bracket));
  let unit = bracket < 0 ? undefined : unitIn(text.slice(bracket));
  if (words.length > 1 && isUnit(words.at(-1)!)) unit = words.pop();
  return { words, key: words.join(""), unit: unit ?? (SECONDS_IN.has(words[0]) ? words[0] : undefined) };
}

/** Each axis is told by one word of the header. The other words must agree: `stn_lat` goes with `stn_long`. */
const AXES = [
  { degrees: false, x: /^(x|xpos|posx|xcoord|coordx)$/, y: /^(y|ypos|posy|ycoord|coordy)$/ },
  { degrees: false, x: /^(east|easting|eastings|rechtswert)$/, y: /^(north|northing|northings|hochwert)$/ },
  {
    degrees: true,
    x: /^(gps|decimal)?(lon|long|lng|longitude|longitud|longitudine|länge|längengrad|долгота|经度|経度|경도)$/,
    y: /^(gps|decimal)?(lat|latitude|latitud|latitudine|breite|breitengrad|широта|纬度|緯度|위도)$/,
  },
];
const NOT_A_PLACE = /^(v|a|d|vel|velocity|speed|acc|accel|acceleration|gyro|mag|err|error|std|sd|sigma|var|size)$/;

export interface Pair {
  x: number;
  y?: number;
}

export const isLongitude = (name: Name): boolean => name.words.some((word) => AXES[2].x.test(word));

/** Every pair of columns that could be the position. With none, a lone `x` is a position on a line. */
export function positionPairs(names: Name[]): Pair[] {
  const pairs: Pair[] = [];
  for (const { x, y, degrees } of AXES) {
    const along = (axis: RegExp): { column: number; rest: string }[] =>
      names
        .map(({ words }, column) => ({ words, column }))
        .filter(({ words }) => words.some((word) => axis.test(word)) && !words.some((word) => NOT_A_PLACE.test(word)))
        .map(({ words, column }) => ({ column, rest: words.filter((word) => !axis.test(word)).join("") }))
        .slice(0, 8);
    const [xs, ys] = [along(x), along(y)];
    for (const a of xs) {
      for (const b of ys) {
        const matched = a.rest === b.rest || (degrees && xs.length === 1 && ys.length === 1);
        if (matched && a.column !== b.column) pairs.push({ x: a.column, y: b.column });
      }
    }
  }
  // Movebank adds UTM and Argos columns, but defines the location as this pair.
  const movebank = pairs.filter(({ x }) => names[x].key === "locationlong");
  if (pairs.length > 0) return movebank.length > 0 ? movebank : pairs;
  const lone = names.findIndex(({ key }) => key === "x");
  return lone < 0 ? [] : [{ x: lone }];
}

/** Patterns for a header's key, the most trusted first. */
const NODE = [/^(node|mote|sensor|receiver|anchor)(id|name|no|number)?$/, /^(mac|macaddress|eui64|deveui|uid)$/];
const TARGET = [
  /^(individuallocalidentifier|individualid)$/,
  /^(target|track|ped|pedestrian|person|agent|animal|individual|vehicle|object|walker)(id|name|no|number)?$/,
  /^(taglocalidentifier|(tag|beacon|transmitter|device|trajectory|user|trip)(id|name)?|mmsi)$/,
];
const STATION = /^(station|stn|site|device)(id|name|no|number|code)?$/;
const NAME = /^(name|label|nom|nombre|title|identifier)$/;
const NODE_ID = [/^id$/, ...NODE, STATION, NAME, /^(key|no|nr|number|index|serial|address)$/, /(?<!gr|val|centro)id$/];
const TIMES = {
  t: [
    /^t$/,
    /^(timestamp|datetime)(utc|gmt)?$/,
    /^(time|zeit|uhrzeit|heure|temps|tiempo|hora)(utc|gmt)?$/,
    /^(ts|utc|epoch|unix|elapsed|secs?|seconds|ms|millis)$/,
    /timestamp|time(utc|gmt)?$/,
    /^frame(id|no|number)?$/,
  ],
  date: [/^(utc|gmt|local)?(date|datum|fecha)(utc|gmt)?$/],
};

const KNOWN: Record<Kind, Partial<Record<Role, RegExp[]>>> = {
  nodes: { id: NODE_ID, range: [/^range$/, /^(sensing|sensor|detection)?(range|radius)$/], weight: [/^weight$/] },
  targets: { ...TIMES, id: [/^id$/, ...TARGET, NAME, ...NODE, /(?<!event|frame|row|val)id$/], visible: [/^visible$/] },
  points: {},
  polygon: {},
  updates: { op: [/^(op|operation|action)$/], id: NODE_ID },
  readings: { ...TIMES, node: [...NODE, STATION], target: TARGET, rssi: [/^(rssi|rss|signal|dbm)(dbm)?$/] },
  links: { ...TIMES, node: [/^src$/], target: [/^dst$/], rssi: [/^meanrssi$/] },
};

/** Fills in the roles that `columns` lacks, from the columns that it has not used. */
export function findRoles(names: Name[], kind: Kind, columns: Columns): Columns {
  const found = { ...columns };
  const claim = (role: Role, matches: (key: string) => boolean): void => {
    if (found[role] !== undefined) return;
    const column = names.findIndex(({ key }, i) => matches(key) && !Object.values(found).includes(i));
    if (column >= 0) found[role] = column;
  };
  for (const [role, patterns] of Object.entries(KNOWN[kind])) {
    for (const pattern of patterns) claim(role as Role, (key) => pattern.test(key));
  }
  if (kind === "nodes" || kind === "targets" || kind === "polygon") {
    const likeX = found.x === undefined ? undefined : names[found.x]?.key;
    claim("z", (key) => key === "z" || (key !== likeX && key === likeX?.replace("x", "z")));
  }
  return found;
}
