import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { packagePath } from "../../base/paths.js";
import { compileFirmware } from "../../host/module/compile.js";
import { loadFirmware } from "../../host/module/load.js";
import { loadScenario, makeScenario } from "../../io/scenario/index.js";
import { simulate } from "../../sim/simulation.js";
import { picket, picketJson, scratch } from "../support/cli.js";
import { profile } from "../support/sim.js";

const entry = readFileSync(packagePath("assembly/index.ts"), "utf8");
const exported = [...entry.matchAll(/^export (?:\{([^}]*)\}|function (\w+))/gm)].flatMap(([, list, name]) =>
  (list ?? name).match(/\w+(?=\s*(,|$))/g)!,
);

/** An entry file that imports every name, in a folder with no node_modules. */
async function compiled(body: string, top = "") {
  const names = exported.filter((name) => !name.startsWith("picket_"));
  const source = `
    import { ${names.join(", ")} } from "picket-wsn/assembly";
    export { picket_abi, picket_data_end, picket_mailbox } from "picket-wsn/assembly";
    ${top}
    export function picket_event(kind: i32, nowUs: u32, a: i32, b: i32, length: i32): void { ${body} }`;
  const file = join(scratch({ "my node/main.ts": source }), "my node/main.ts");
  return loadFirmware((await compileFirmware(file)).bytes, file);
}

test("the tutorial lists every name that firmware can import", () => {
  const tutorial = readFileSync(packagePath("docs/tutorial.md"), "utf8");
  expect(exported.length).toBeGreaterThan(30);
  expect(exported.filter((name) => !new RegExp(`\`${name}[\`(]`).test(tutorial))).toEqual([]);
});

test("the modules, put together from the entry file, behave just as `full` does", async () => {
  const firmware = await compiled(`
    if (!openEvent(kind, nowUs, a, b, length)) return;
    runTracking(); runLocalization(); runMovement(); runCoverage();
    closeEvent();`);
  const scenario = loadScenario(packagePath("templates/project/scenario.yaml"), {
    set: ["duration=20", "coverage.k=1"],
  });
  expect(simulate(scenario, firmware).traceHash).toBe(simulate(scenario, profile("full")).traceHash);
});

test("a frame on a port of one's own reaches neighbours whose radios are duty-cycled", async () => {
  const firmware = await compiled(
    `if (!openEvent(kind, nowUs, a, b, length)) return;
    if (kind == EventKind.Boot) store<u32>(deadline, after(10_000_000));
    if (isGateway() && load<u32>(deadline) != 0 && due(load<u32>(deadline)) && clearToSend()) {
      store<u8>(outbox, 201);
      if (sendFrame(130, BROADCAST, 1)) store<u32>(deadline, 0);
    }
    if (sentOn(130) && event.a == SendStatus.Ok) report(200, 0, 0);
    if (receivedOn(130) && sender() == 1 && inboxBytes() == 1) report(load<u8>(inbox), 0, 0);
    closeEvent();`,
    "const deadline = memory.data(4);",
  );
  const scenario = makeScenario({ seed: 1, duration: 15, nodes: { grid: { count: 4, spacing: 5 } }, gateway: "1" });
  const { own, radio } = simulate(scenario, firmware);
  expect(radio.onFraction).toBeLessThan(0.5);
  expect(own?.reported).toEqual({ 200: 1, 201: 3 });
});

test("top-level code that never ends is refused, not run", async () => {
  await expect(compiled("", "while (true) store<u8>(mailbox, 1);")).rejects.toThrow(/before the first event/);
});

test.each([
  ["unreachable()", "trapped"],
  ['assert(state.quiet, "a message")', "trapped"],
  ["while (!state.quiet) alarm.target++", "looped"],
])("a project whose firmware meets `%s` is stopped, with the node and the time", (statement, verb) => {
  const folder = scratch({ "asconfig.json": '{ "options": { "importMemory": true } }' });
  picketJson(["init", "node"], folder);
  const file = join(folder, "node/assembly/alarm.ts");
  writeFileSync(file, readFileSync(file, "utf8").replace("alarm.target =", `${statement};\n$&`));
  const { status, stderr } = picket(["sim", "node/scenario.yaml"], folder);
  expect(stderr).toMatch(new RegExp(`^picket: \\S*main.ts ${verb} .* on node \\d+ at [\\d.]+ s, with seed 1\n$`, "m"));
  expect(status).toBe(1);
});

test("init keeps what a folder has, and overwrites nothing", () => {
  const manifest = { name: "mine", scripts: { test: "make check" }, dependencies: { "picket-wsn": "1" } };
  const folder = scratch({ "package.json": JSON.stringify(manifest), "README.md": "mine", "b/scenario.yaml": "mine" });
  picketJson(["init"], folder);
  const written = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  expect(written).toMatchObject(manifest);
  expect(written.devDependencies).toBeUndefined();
  expect(readFileSync(join(folder, "README.md"), "utf8")).toBe("mine");

  expect(picket(["init", "b"], folder)).toMatchObject({ status: 2, stderr: expect.stringContaining("scenario.yaml") });
  expect(existsSync(join(folder, "b/assembly"))).toBe(false);
  expect(picket(["init", "README.md"], folder)).toMatchObject({ status: 2, stdout: "" });
});

test.each([
  ['console.log("here")', /env\.console\.log, which no board has: use report\(\)/],
  ["report(<i32>(Math.random() * 9), 0, 0)", /env\.seed, which no board has: use random\(\)/],
])("%s is refused with its cure", async (body, message) => {
  await expect(compiled(body)).rejects.toThrow(message);
});
