import { RECORD_GROUPS } from "../records/index.js";
import type { Layout, RecordGroup } from "../records/layout.js";
import { ABI, ActionKind, ACTIONS, EventKind, ReadingUnit, SendFlag, SendStatus } from "./abi.js";

type Numbers = Readonly<Record<string, number>>;

const NOTICE = "Made by `npm run generate` from host/abi/ and host/records/. Do not edit.";
const ENUMS: Record<string, Numbers> = { EventKind, ActionKind, SendFlag, SendStatus, ReadingUnit };

const pascal = (name: string): string => name[0].toUpperCase() + name.slice(1);
const snake = (name: string): string => name.replace(/(?<=[a-z0-9])[A-Z]/g, "_$&").toLowerCase();
const shout = (name: string): string => snake(name).toUpperCase();

function scriptEnum(name: string, values: Numbers): string {
  const members = Object.entries(values).map(([key, value]) => `  ${pascal(key)} = ${value},\n`);
  return `export const enum ${pascal(name)} {\n${members.join("")}}\n`;
}

function scriptImports(): string[] {
  return Object.entries(ACTIONS).map(([name, { scalars, data, meaning }]) => {
    const parameters = [...scalars.map((scalar) => `${scalar}: i32`), ...(data ? ["data: usize", "length: i32"] : [])];
    return `/** ${meaning} */\nexport declare function ${name}(${parameters.join(", ")}): void;\n`;
  });
}

function namedLayouts(group: RecordGroup): [string, Layout][] {
  return [
    ...Object.entries(group.settings ?? {}).map(([name, layout]): [string, Layout] => [`${name}Setting`, layout]),
    ...Object.entries(group.reports ?? {}).map(([name, layout]): [string, Layout] => [`${name}Report`, layout]),
  ];
}

function scriptRecords(group: RecordGroup): string[] {
  const classes = namedLayouts(group).map(([name, { tag, fields }]) => {
    const members = Object.entries(fields).map(([field, type]) => `  ${field}: ${type};\n`);
    const body = members.length > 0 ? `\n${members.join("")}` : "";
    return `export const ${shout(name)}: i32 = ${tag};\n@unmanaged\nexport class ${pascal(name)} {${body}}\n`;
  });
  return [...classes, ...Object.entries(group.enums ?? {}).map(([name, values]) => scriptEnum(name, values))];
}

function cHeader(): string {
  const defines = (prefix: string, values: Numbers): string =>
    Object.entries(values)
      .map(([key, value]) => `#define PICKET_${prefix}_${shout(key)} ${value}\n`)
      .join("");
  const cType = (type: string): string =>
    type === "f32" ? "float" : `${type[0] === "u" ? "u" : ""}int${type.slice(1)}_t`;
  const structs = namedLayouts(RECORD_GROUPS.node).map(([name, { tag, fields }]) => {
    const members = Object.entries(fields).map(([field, type]) => `    ${cType(type)} ${snake(field)};\n`);
    return `#define PICKET_${shout(name)} ${tag}\ntypedef struct {\n${members.join("")}} picket_${snake(name)}_t;\n`;
  });
  const actions = Object.entries(ACTIONS).map(
    ([name, { scalars, data }]) => `    X(${name}, PICKET_ACTION_${shout(name)}, ${scalars.length}, ${Number(data)})`,
  );
  return [
    `/* ${NOTICE} */\n#ifndef PICKET_ABI_H\n#define PICKET_ABI_H\n\n#include <stdint.h>\n`,
    defines("ABI", ABI),
    ...Object.entries(ENUMS).map(([name, values]) => defines(shout(name.replace(/Kind$/, "")), values)),
    `#define PICKET_LAST_ACTION ${Math.max(...Object.values(ActionKind))}\n`,
    `/* X(import name, kind, number of scalars, whether a pointer and a length follow) */`,
    `#define PICKET_ACTIONS(X) \\\n${actions.join(" \\\n")}\n`,
    ...structs,
    "#endif\n",
  ].join("\n");
}

/** The AssemblyScript and C sides of the ABI, by their paths in the package. */
export function generatedSources(): Record<string, string> {
  const script = (parts: string[]): string => [`// ${NOTICE}\n`, ...parts].join("\n");
  const constants = Object.entries(ABI).map(
    ([key, value]) => `export const ${key === "version" ? "ABI_VERSION" : shout(key)}: i32 = ${value};\n`,
  );
  return {
    "assembly/kernel/abi.ts": script([
      constants.join(""),
      ...Object.entries(ENUMS).map(([name, values]) => scriptEnum(name, values)),
    ]),
    // AssemblyScript names an import's module after its file.
    "assembly/kernel/picket.ts": script(scriptImports()),
    "boards/core/picket_abi.h": cHeader(),
    ...Object.fromEntries(
      Object.entries(RECORD_GROUPS).map(([name, group]) => [
        `assembly/records/${name}.ts`,
        script(scriptRecords(group)),
      ]),
    ),
  };
}
