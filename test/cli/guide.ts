// docs/deployment.md and the service's unit, read as a shell and systemd would.
import { readFileSync } from "node:fs";
import { packagePath } from "../../base/paths.js";

export const GUIDE = readFileSync(packagePath("docs/deployment.md"), "utf8");
export const UNIT = readFileSync(packagePath("templates/picket-station.service"), "utf8");

export const blocksOf = (text: string): { language: string; body: string }[] =>
  [...text.matchAll(/^ *```(\w*)\n(.*?)^ *```/gms)].map(([, language, body]) => ({ language, body }));

/** A command is a line, with its here-document if it has one. */
export const commandsOf = (text: string): string[] =>
  blocksOf(text)
    .filter(({ language }) => language !== "ini")
    .flatMap(({ body }) => body.match(/^.*<<'END'\n[^]*?^END$|^.+$/gm) ?? []);

/** The `NAME=value` lines of a unit or an environment file. */
export const settingsOf = (text: string): Record<string, string> =>
  Object.fromEntries([...text.matchAll(/^(\w+)=(.*)$/gm)].map(([, name, value]) => [name, value]));

/** systemd makes one word of `${NAME}`, and splits `$NAME` at its spaces. */
export function execStartWords(environment: Record<string, string>): string[] {
  return settingsOf(UNIT)
    .ExecStart.split(" ")
    .flatMap((word) =>
      /^\$\w+$/.test(word)
        ? (environment[word.slice(1)]?.match(/\S+/g) ?? [])
        : word.replace(/\$\{(\w+)\}/g, (_, name: string) => environment[name] ?? ""),
    );
}

/** They would change this machine, reach another, or need a real board. */
const NEVER_RUN = [
  ..."apt-get npm adduser install systemctl journalctl sh chown rm tar".split(" ").map((name) => `sudo ${name} `),
  "TOKEN=$(sudo cat ",
  "scp ",
  "ssh ",
  "ls /dev/serial/by-id/",
];

const RUN = [
  /^picket (doctor|design|sim|station|flash|--version)\b/,
  /^cat > [\w.]+ <<'END'\n/,
  /^cp [\w/.]+ [\w.]+$/,
  /^node --version$/,
  /^curl .* http:\/\/127\.0\.0\.1:8470\/\S+$/,
];

/** Throws for a command that is in neither list. */
export function isRun(command: string): boolean {
  if (NEVER_RUN.some((start) => command.startsWith(start))) return false;
  const [line] = command.split("\n");
  const hidesAnother = /[;&|`]|\$\(/.test(line);
  if (!hidesAnother && RUN.some((form) => form.test(command))) return true;
  throw new Error(`the guide has a command that is neither run nor listed: ${line}`);
}
