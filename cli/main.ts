import { readdirSync, readFileSync } from "node:fs";
import { Command, CommanderError } from "commander";
import { Failure, InputError } from "../base/errors.js";
import { packagePath } from "../base/paths.js";

/** Each file of `commands/` is one command. Only the one asked for is loaded, which keeps the start quick. */
async function program(asked: string | undefined): Promise<Command> {
  const picket = new Command("picket")
    .description("Firmware, simulator and planners for sensor nodes that guard an area.")
    .version(JSON.parse(readFileSync(packagePath("package.json"), "utf8")).version)
    .addHelpText("after", "\nExample:\n  picket sim scenario.yaml --seed 1")
    .exitOverride();
  const names = readdirSync(new URL("commands", import.meta.url))
    .filter((file) => file.endsWith(".js"))
    .map((file) => file.slice(0, -".js".length));
  for (const name of asked !== undefined && names.includes(asked) ? [asked] : names) {
    const { define } = await import(`./commands/${name}.js`);
    define(picket.command(name).option("--json", "print one JSON value and nothing else"));
  }
  return picket;
}

function exitCodeFor(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  if (!(error instanceof InputError || error instanceof Failure)) throw error;
  console.error(`picket: ${error.message}`);
  if (error instanceof InputError) return 2;
  if (process.argv.includes("--json")) console.log(JSON.stringify({ ...error.details, error: error.message }));
  return 1;
}

// A reader such as `head` may close the pipe early.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code === "EPIPE") return;
  console.error(`picket: standard output cannot be written: ${error.message}`);
  process.exitCode = 1;
});

try {
  await (await program(process.argv[2])).parseAsync();
} catch (error) {
  process.exitCode = exitCodeFor(error);
}
