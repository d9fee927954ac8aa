import { readBytes } from "./bytes.js";
import { readCooja } from "./formats/cooja.js";
import { readDelimited } from "./formats/delimited.js";
import { readGpx } from "./formats/gpx.js";
import { readJson } from "./formats/json.js";
import { isK7, readK7 } from "./formats/k7.js";
import { readKml } from "./formats/kml.js";
import { isBonnMotion, isNs2, readBonnMotion, readNs2 } from "./formats/movements.js";
import { isTsplib, readTsplib } from "./formats/tsplib.js";
import { readXlsx, WORKBOOK } from "./formats/xlsx.js";
import { rootName } from "./formats/xml.js";
import { type Archive, isZip, openZip } from "./formats/zip.js";
import { listed, quoted, type Request } from "./request.js";
import type { Source } from "./source.js";
import { cleanLines, decode } from "./text.js";

const XML_READERS = new Map([
  ["gpx", readGpx],
  ["kml", readKml],
  ["simconf", readCooja],
]);

function onlyMember(archive: Archive, request: Request): Buffer {
  if (archive.has("content.xml")) throw request.error("is an OpenDocument file; save it as .xlsx or CSV");
  const names = [...archive.keys()].filter((name) => !/\/$|^__MACOSX|\.(png|jpe?g)$/i.test(name));
  if (names.length !== 1) throw request.error(`is a zip archive of ${listed(names.map(quoted), 5)}; unpack it first`);
  return archive.get(names[0])!();
}

/** Tells the format by the content, since names mislead: a `.txt` or `.csv` may hold anything. */
export function openSource(request: Request): Source {
  const { file, options } = request;
  let bytes = readBytes(file);
  if (isZip(bytes)) {
    const archive = openZip(file, bytes);
    if (archive.has(WORKBOOK)) return readXlsx(archive, request);
    bytes = onlyMember(archive, request);
  }
  const guessed = (): void => {
    request.encodingGuessed = true;
    request.warn(`is not UTF-8, and was read as Windows-1252; if names look wrong, give ${request.option("encoding")}`);
  };
  const text = cleanLines(file, decode(file, bytes, options.encoding, guessed));
  const start = text.trimStart().slice(0, 2 ** 16);
  if (start === "") throw request.error("is empty");
  if (/^<[?!a-z]/i.test(start)) {
    const root = rootName(start) ?? "";
    const read = XML_READERS.get(root);
    if (!read) throw request.error(`is XML or HTML with the root ${quoted(root)}, not GPX, KML or a Cooja simulation`);
    return read(text, request);
  }
  if (isK7(start)) return readK7(text, request);
  if (/^(\/[/*].*\n\s*){0,20}(\{|\[\s*([[\]{"\d-]|null|$))/.test(start)) return readJson(text, request);
  if (start.startsWith("version https://git-lfs")) throw request.error("is a Git LFS pointer; run git lfs pull");
  if (isTsplib(start)) return readTsplib(text, request);
  if (isNs2(start)) return readNs2(text, request);
  return isBonnMotion(start, request) ? readBonnMotion(text, request) : readDelimited(text, request);
}
