import type { Browser, Page } from "playwright-core";
import { afterAll, expect, onTestFinished } from "vitest";
import { packagePath } from "../../base/paths.js";
import { clickAt, expectLayers, launch, metresAt, openReport, picture, textOf } from "../support/browser.js";
import { scratch } from "../support/cli.js";
import { testWith, toolPath } from "../support/tools.js";
import { BUSY, CHROMIUM, sharedSim, Written } from "./support.js";

const test = testWith(CHROMIUM);
const busy = sharedSim(BUSY);

let browser: Browser | undefined;
afterAll(() => browser?.close());

async function open(written: Written, hash = ""): Promise<Page> {
  browser ??= await launch(toolPath(CHROMIUM)!);
  const { page, troubles } = await openReport(browser, written.path("report.html"), hash);
  onTestFinished(async () => {
    await page.close();
    expect(troubles).toEqual([]);
  });
  return page;
}

test("the page draws a run offline, with its layers and charts", async () => {
  const page = await open(busy(), "#t=25");
  await expectLayers(page, ["sensing", "asleep", "dead", "ranges", "targets", "trackers", "links"]);
  await expectLayers(page, ["breach path", "support path"]);
  const { assignments, optimal } = busy().answer.tracking;
  expect(await textOf(page, ".headlines")).toContain(`${assignments} / ${optimal}`);
  for (const title of ["Coverage", "Assignments", "Battery left"])
    expect(await textOf(page, "#charts")).toContain(title);
});

test("it plays, pauses and scrubs", async () => {
  const page = await open(busy());
  const seconds = async () => parseFloat(await textOf(page, "#clock"));
  const start = await picture(page);
  await page.click("#play");
  await expect.poll(seconds, { timeout: 60_000 }).toBeGreaterThan(0);
  await page.click("#play");
  const paused = await seconds();
  expect(await seconds()).toBe(paused);
  await page.locator("#time").fill("500");
  expect(await seconds()).toBe(15);
  expect(await picture(page)).not.toBe(start);
  await page.locator("#time").fill("0");
  expect(await picture(page)).toBe(start);
});

test("a drag pans, and the wheel zooms about the pointer", async () => {
  const page = await open(busy());
  const held = await metresAt(page, 400, 400);
  await page.mouse.down();
  await page.mouse.move(500, 350);
  await page.mouse.up();
  expect(await metresAt(page, 500, 350)).toEqual(held);
  const span = async () => (await metresAt(page, 700, 350))[0] - (await metresAt(page, 500, 350))[0];
  const before = await span();
  await page.mouse.wheel(0, -400);
  await expect.poll(span, { timeout: 60_000 }).toBeLessThan(before / 2);
  expect(await metresAt(page, 500, 350)).toEqual(held);
});

test("a click on a node shows its details, which follow the time", async () => {
  const page = await open(busy(), "#t=1");
  await clickAt(page, 12, 12);
  expect(await textOf(page, "#details")).toMatch(/^Node 16.*statesensing/);
  await page.locator("#time").fill("900");
  expect(await textOf(page, "#details")).toMatch(/statedead/);
});

test("a node on mains has no charge to show", async () => {
  const folder = scratch({ "s.json": JSON.stringify({ ...BUSY, duration: 20, mains: "16" }) });
  const page = await open(new Written(folder, ["sim", "s.json"]), "#t=1");
  await clickAt(page, 12, 12);
  expect(await textOf(page, "#details")).toMatch(/^Node 16.*batteryon mains/);
  await clickAt(page, 8, 12);
  expect(await textOf(page, "#details")).toMatch(/^Node 15.*battery[\d,.]+ J, 100%/);
});

test("names stay text", async () => {
  const names = ["</script><script>alert(1)</script>", "<img src=x onerror=alert(2)>", "<!--", "=1+1"];
  const nodes = names.map((id, i) => ({ id, x: 3 * i, y: 0 }));
  const targets = [{ id: "<b>fox", path: [0, 5].map((t) => [t, t, 0]) }];
  const folder = scratch({ "<i>.json": JSON.stringify({ version: 1, seed: 1, nodes, targets, gateway: names[1] }) });
  const page = await open(new Written(folder, ["sim", "<i>.json"]));
  for (const name of [...names, "<b>fox"]) {
    await page.fill("#find", name);
    await page.press("#find", "Enter");
    expect(await textOf(page, "#details > h2")).toContain(name);
  }
  expect(await textOf(page, "h1")).toBe("<i>.json");
  expect([await page.locator("img, h1 i, h2 b").count(), await page.locator("script").count()]).toEqual([0, 2]);
});

const FILES = {
  "n.csv": "id,x,y\na,0,0\nb,6,1\nc,3,6\nd,9,7\n",
  "t.csv": "t,id,x,y\n0,fox,-1,0\n10,fox,10,7\n",
};

for (const [args, hash, layers] of [
  ["track --nodes n.csv --targets t.csv --range 4".split(" "), "#t=5", ["ranges", "targets", "trackers"]],
  ["coverage --nodes n.csv --from -2,3 --to 11,3".split(" "), "", ["breach path", "support path"]],
  ["barrier --nodes n.csv --circle 4,4,8".split(" "), "", ["barrier", "moves"]],
  [["design", packagePath("examples/design/yard.yaml")], "", ["sensing", "watched"]],
  [["sim", packagePath("examples/barrier.yaml")], "#t=50", ["barrier", "moves", "dead"]],
] as [string[], string, string[]][]) {
  test(`${args[0]} draws ${layers.join(", ")}`, async () => {
    await expectLayers(await open(new Written(scratch(FILES), args), hash), layers);
  });
}
