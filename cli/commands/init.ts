import { relative } from "node:path";
import type { Command } from "commander";
import { createProject } from "../../host/project.js";
import { type JsonOption, printAnswer } from "../print.js";

function init(folder: string, options: JsonOption): void {
  const files = createProject(folder);
  const away = relative(".", folder) !== "";
  printAnswer(options, { folder, files }, () =>
    [
      `Wrote ${files.join(", ")}${away ? ` in ${folder}` : ""}. Next:`,
      ...(away ? [`  cd ${/^[\w./-]+$/.test(folder) ? folder : `"${folder}"`}`] : []),
      ...(process.platform === "win32" ? ["  npm install"] : []),
      "  npx picket sim scenario.yaml --out out",
      "  npm test",
      "  npx picket build --firmware assembly/main.ts --board microbit --out firmware.hex",
    ].join("\n"),
  );
}

export function define(command: Command): void {
  command
    .description("start a project for your own firmware, with a scenario and a test")
    .argument("[DIR]", "where to put it; no file is overwritten", ".")
    .addHelpText("after", "\nExample:\n  picket init my-node")
    .action(init);
}
