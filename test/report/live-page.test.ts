import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { Server } from "node:http";
import { type AddressInfo, createServer } from "node:net";
import { join } from "node:path";
import type { Browser, BrowserContextOptions, Page } from "playwright-core";
import { afterAll, expect, onTestFinished } from "vitest";
import { clickAt, expectLayers, launch, metresAt, picture, pixelAt, textOf } from "../support/browser.js";
import { PICKET, scratch } from "../support/cli.js";
import { expectText, factsOf, openLivePage, PATIENTLY, rowsOf, setHeartbeat } from "../support/live-page.js";
import { StationProcess } from "../support/station.js";
import { testWith, toolPath } from "../support/tools.js";
import { CHROMIUM } from "./support.js";

const test = testWith(CHROMIUM);

const standing = (id: string, x: number, y: number) => ({ id, path: [0, 1e6].map((t) => [t, x, y]) });

/** Nodes 1 to 9 stand 8 m apart, row by row from 0, 0. */
const YARD = {
  version: 1,
  seed: 5,
  nodes: { grid: { count: 9, spacing: 8 } },
  targets: [standing("fox", 4, 4)],
  sensing: { range: 12, period: 0.5, noise: 0.1 },
  tracking: { k: 3 },
  gateway: "1",
  network: { lowPower: false, beaconPeriod: 4, heartbeat: 5 },
};
const SQUARE = [0, 16, 16, 0].map((x, i) => [x, i < 2 ? 0 : 16]);
const REHEARSAL = ["--simulate", "--speed", "5"];
const PHONE = { viewport: { width: 360, height: 740 }, hasTouch: true, isMobile: true };

let browser: Browser | undefined;
afterAll(() => browser?.close());

const chromium = async () => (browser ??= await launch(toolPath(CHROMIUM)!));
const open = async (url: string, options?: BrowserContextOptions) => openLivePage(await chromium(), url, options);

function station(scenario: object, args = REHEARSAL, folder = scratch(), listen = "127.0.0.1:0") {
  writeFileSync(join(folder, "yard.json"), JSON.stringify(scenario));
  const command = [PICKET, "station", "yard.json", "--data", "data", "--listen", listen, "--json", ...args];
  const started = new StationProcess([process.execPath, ...command], { cwd: folder });
  onTestFinished(async () => void (await started.stop()));
  return started.ready;
}

const poll = <Value>(read: () => Promise<Value>) => expect.poll(read, PATIENTLY);
const allHeard = (page: Page) => expectText(page, "#headlines", "9 of 9");
const near = (...metres: number[]) => metres.map((value) => expect.closeTo(value, 0));
const placeIn = async (page: Page, list: string, name: string) =>
  (await factsOf(page, list))[name]?.split(",").map(parseFloat);
const clockSeconds = async (page: Page) =>
  (await textOf(page, "#clock")).split(":").reduce((seconds, part) => 60 * seconds + Number(part), 0);

/** The red, green, blue and opacity of one of the map's canvases, at a pixel of the window. */
const colourAt = (page: Page, canvas: string, pixel: number[]) =>
  page.$eval(
    canvas,
    (one: HTMLCanvasElement, [left, top]) => {
      const box = one.getBoundingClientRect();
      return [...one.getContext("2d")!.getImageData(left - box.x, top - box.y, 1, 1).data];
    },
    pixel,
  );

/** The texts of those that are too narrow for what they hold. */
const cutOff = (page: Page, selector: string) =>
  page.$$eval(selector, (all) => all.filter((one) => one.scrollWidth > one.clientWidth).map((one) => one.textContent));

async function find(page: Page, id: string): Promise<void> {
  await page.fill("#find", id);
  await page.press("#find", "Enter");
}

async function drag(page: Page, from: [number, number], to: [number, number]): Promise<void> {
  await page.mouse.move(...from);
  await page.mouse.down();
  await page.mouse.move(...to, { steps: 5 });
  await page.mouse.up();
}

async function pause(page: Page): Promise<void> {
  const answered = page.waitForResponse(/api\/state\?at=/);
  await page.click("#play");
  await answered;
  await poll(async () => (await picture(page)) === (await picture(page))).toBe(true);
}

test("it shows a rehearsal's nodes, targets, layers and charts", async () => {
  const { url } = await station({ ...YARD, coverage: { k: 3, field: SQUARE, from: [0, 5], to: [16, 11] } });
  const page = await open(url);
  await allHeard(page);
  await expectText(page, "#targets", /fox± \d/);
  await expectText(page, "#charts", /heard 9.*present 1.*worst case \d/);
  await expectText(page, "#headlines", /targets1worst case[\d.]+ m/);
  await poll(async () => (await rowsOf(page, "nodes")).find(({ id }) => id === "9")?.cells.join()).toMatch(
    /^9,\d+%,.*,\d+ s,[1-9]$/,
  );
  await clickAt(page, 4, 4);
  await expectText(page, "#selected", "Target fox");
  await poll(() => placeIn(page, "#selected-facts", "last fix")).toEqual(near(4, 4));
  await page.keyboard.press("Escape");
  await pause(page);
  await expectLayers(page, ["awake", "gateway", "ranges", "routes", "targets", "holders", "field", "names"]);
  await expectLayers(page, ["support path", "breach path"]);
});

test("it shows a barrier, and a target that has no fix by its holder", async () => {
  const ring = { nodes: { grid: { count: 4, spacing: 8 } }, barrier: { circle: [4, 4, 6] }, tracking: { k: 1 } };
  const page = await open((await station({ ...YARD, ...ring })).url);
  await expectText(page, "#headlines", "barrier100%");
  await expectText(page, "#targets", /foxno fix.*1$/);
  await expectText(page, "#charts", "covered 100");
  await expectText(page, "#alerts", /At the barrieropen.*Target fox/);
  expect(await textOf(page, "#alerts")).not.toContain("crossed");
  await pause(page);
  await expectLayers(page, ["barrier", "no fix", "holders"]);
});

test("a command asks for the token, says why it is refused, and remembers the right one", async () => {
  const { url, token, get } = await station(YARD);
  const page = await open(url);
  await expectText(page, "#health", "every 5 s");
  await page.fill("#heartbeat", "7");
  await page.press("#heartbeat", "Enter");
  await page.click("#token-cancel");
  await expectText(page, "#settings-answer", "needs the station's token");
  await page.press("#heartbeat", "Enter");
  for (const [given, selector, answer] of [
    ["ключ", "#token-problem", "no spaces or accents"],
    ["wrong", "#token-problem", "refused that token"],
    [token, "#health", "every 7 s"],
  ]) {
    await page.fill("#token", given);
    await page.press("#token", "Enter");
    await expectText(page, selector, answer);
  }
  await page.reload();
  await expectText(page, "#health", "every 7 s");
  expect(await setHeartbeat(page, 9999)).toMatch(/heartbeat.*1800/);
  expect(await get("settings")).toEqual({ heartbeat: 7 });
  expect(await setHeartbeat(page, 8)).toMatch(/^Set to 8 s/);
  expect(await get("settings")).toEqual({ heartbeat: 8 });
  await page.click("#forget");
  expect(await page.evaluate("localStorage.length")).toBe(0);
});

test("where reading needs the token it is asked for or taken from the address, and it fetches the plan", async () => {
  const svg =
    '<svg xmlns="http://www.w3.org/2000/svg" width="20" height="20"><path d="M0 0h10v10H0z" fill="red"/></svg>';
  const args = [...REHEARSAL, "--allow-host", "yard.localhost", "--plan", "plan.svg", "--plan-corners", "0,0,16,8"];
  const { url, token } = await station(YARD, args, scratch({ "plan.svg": svg }));
  const named = url.replace("127.0.0.1", "yard.localhost");
  const asked = await open(named);
  await expectText(asked, "#token-purpose", "This station needs its token");
  expect(await asked.content()).not.toContain("yard");
  await asked.fill("#token", token);
  await asked.press("#token", "Enter");
  await allHeard(asked);

  const page = await open(`${named}#token=${token}`);
  await allHeard(page);
  expect(page.url()).toBe(named);
  // Nor does Back lead to it.
  expect(await page.evaluate("history.length")).toBe(await asked.evaluate("history.length"));
  const redAt = async (x: number, y: number) => (await colourAt(page, "#plan", await pixelAt(page, x, y)))[0];
  await poll(() => redAt(0.5, 7.5)).toBe(255);
  const others = [await redAt(7.5, 4.5), await redAt(8.5, 7.5), await redAt(0.5, 3.5), await redAt(0.5, 8.5)];
  expect(others).toEqual([255, 0, 0, 0]);
});

test("the mouse drags a target, which the network follows, and the keys move a node", async () => {
  const page = await open((await station(YARD)).withToken);
  await expectText(page, "#targets", /fox± \d/);
  const to = await pixelAt(page, 12, 11);
  await drag(page, await pixelAt(page, 4, 4), to);
  await poll(() => placeIn(page, "#selected-facts", "last fix")).toEqual(near(12, 11));
  expect(await metresAt(page, ...to)).toEqual(near(12, 11));

  await find(page, "3");
  await expectText(page, "#truth-facts", "16.00, 0.00 m");
  await page.focus("#map");
  for (let i = 0; i < 3; i++) await page.keyboard.press("Shift+ArrowUp");
  await expectText(page, "#truth-facts", /16.00, [1-9].*off by/);
  await page.click("#put-back");
  await expectText(page, "#truth-facts", /16.00, 0.00 m$/);
});

test("a target that has left, or was never seen, is placed on the map and dragged off the node under it", async () => {
  const leaving = (id: string, x: number) => ({ id, path: [0, 15].map((t) => [t, x, 4]) });
  const page = await open((await station({ ...YARD, targets: [leaving("fox", 4), leaving("owl", 500)] })).withToken);
  await expectText(page, "#targets", /foxgone.*owlnot seen/);
  for (const [id, x, y] of [
    ["fox", 12, 11],
    ["owl", 4, 5],
  ] as const) {
    await page.click(`#targets [data-id=${id}]`);
    await expectText(page, "#truth-facts", "not on the site");
    await page.click("#place");
    await poll(() => placeIn(page, "#truth-facts", "true place")).toEqual([8, 8]);
    expect(await page.locator("#place").isVisible()).toBe(false);
    await drag(page, await pixelAt(page, 8, 8), await pixelAt(page, x, y));
    await poll(() => placeIn(page, "#selected-facts", "last fix")).toEqual(near(x, y));
  }
});

test("long names are whole, and the fitted map takes in a target in range, but not a distant one", async () => {
  const nodes = [0, 8, 16].map((x) => ({ id: `microbit-1${x}`, x, y: 0 }));
  const targets = [standing("fox", 26, 0), standing("owl", -500, 0)];
  const page = await open((await station({ ...YARD, nodes, targets, gateway: nodes[0].id })).url);
  await expectText(page, "#targets", "owl");
  expect(await cutOff(page, "#nodes span")).toEqual([]);
  const { x, y, width, height } = (await page.locator("#map").boundingBox())!;
  const eastingAt = async (left: number) => (await metresAt(page, x + left, y + height / 2))[0];
  expect(await eastingAt(width - 14)).toBeGreaterThan(26);
  expect(await eastingAt(1)).toBeGreaterThan(-12);
  await page.click("#zoom-in");
  expect(await eastingAt(width - 14)).toBeLessThan(26);
});

test("markup that got into the page could run no script, and reach no other server", async () => {
  // Requests, and not connections: Chromium may open one for a frame that it then refuses.
  let visits = 0;
  const other = new Server((_, response) => (visits++, response.end())).listen(0, "127.0.0.1");
  onTestFinished(() => void other.close());
  await once(other, "listening");
  const page = await (await chromium()).newPage();
  onTestFinished(() => page.close());
  const response = await page.goto((await station(YARD)).url);
  // Only a header can keep the page out of another site's frame.
  expect(response!.headers()["content-security-policy"]).toBe("frame-ancestors 'none'");
  await page.evaluate(
    (url) => {
      const refused: string[] = [];
      Object.assign(window, { refused });
      document.addEventListener("securitypolicyviolation", (event) => refused.push(event.effectiveDirective));
      const markup = `<script>ran = 1</script><img src="${url}"><iframe src="${url}"></iframe><base href="${url}">`;
      document.body.append(document.createRange().createContextualFragment(markup));
      fetch(url).catch(() => {});
      document.querySelector<HTMLFormElement>("#token-form")!.submit();
    },
    `http://127.0.0.1:${(other.address() as AddressInfo).port}/`,
  );
  const directives = ["base-uri", "connect-src", "form-action", "frame-src", "img-src", "script-src-elem"];
  await poll(() => page.evaluate("[...new Set(refused)].sort()")).toEqual(directives);
  expect([await page.evaluate("window.ran"), visits]).toEqual([undefined, 0]);
});

test("on a phone it all fits, and a finger drags a node, which is then shown in both places", async () => {
  const { withToken, url } = await station(YARD);
  const page = await open(withToken, PHONE);
  await allHeard(page);
  await expectText(page, "#targets", /fox± \d/);
  const [from, to] = [await pixelAt(page, 16, 16), await pixelAt(page, 12, 13)];
  const screen = await page.context().newCDPSession(page);
  await screen.send("Input.dispatchTouchEvent", { type: "touchStart", touchPoints: [{ x: from[0], y: from[1] }] });
  await screen.send("Input.dispatchTouchEvent", { type: "touchMove", touchPoints: [{ x: to[0], y: to[1] }] });
  await screen.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
  await expectText(page, "#selected", "Node 9");
  expect(await page.evaluate("document.documentElement.scrollWidth")).toBe(360);
  expect(await cutOff(page, "#legend")).toEqual([]);

  // Another page knows only what the station tells it.
  const other = await open(url);
  await allHeard(other);
  await find(other, "9");
  await poll(() => placeIn(other, "#truth-facts", "true place")).toEqual(near(12, 13));
  expect(await placeIn(other, "#selected-facts", "place")).toEqual([16, 16]);
  const truthColour = [0xc0, 0x1f, 0xa0, 255];
  await poll(async () => colourAt(other, "#actors", await pixelAt(other, 12, 13))).toEqual(truthColour);
});

test("a killed node raises an alert, a reboot ends it, and a click on it goes back to then", async () => {
  const { withToken, get } = await station(YARD);
  const page = await open(withToken);
  await allHeard(page);
  await page.click('#nodes [data-id="9"]');
  await page.click("#kill");
  await expectText(page, "#truth-facts", "dead");
  await expectText(page, "#alerts", /Node silentopen.*Node 9/);
  await poll(async () => (await rowsOf(page, "nodes"))[0].id).toBe("9");
  expect(await page.title()).toBe("(1) yard · picket station");
  await page.click("#reboot");
  await expectText(page, "#alerts", /Node silentlasted/);

  await page.reload();
  await allHeard(page);
  await page.focus("#map");
  for (let i = 0; i < 15; i++) await page.keyboard.press("ArrowLeft");
  await page.click("#alerts [role=option]");
  await expectText(page, "#headlines", /8 of 9.*open alerts1/);
  expect(await clockSeconds(page)).toBe(Math.floor((await get("alerts"))[0].since));
  const { x, y, width, height } = (await page.locator("#map").boundingBox())!;
  expect(await metresAt(page, x + width / 2, y + height / 2)).toEqual(near(16, 16));
  await page.click("#live");
  await allHeard(page);
});

test("it scrubs back, steps, plays until it has caught up, and is live again", async () => {
  const page = await open((await station(YARD)).url);
  await allHeard(page);
  await poll(() => clockSeconds(page)).toBeGreaterThan(20);
  await page.locator("#time").fill("0");
  await expectText(page, "#link", "Looking back");
  await expectText(page, "#headlines", /heard[01] of 9/);
  const start = await clockSeconds(page);
  await page.keyboard.press(".");
  expect(await clockSeconds(page)).toBe(start + 1);
  await page.selectOption("#span", "1 hour");
  await page.click("#charts .frame", { position: { x: 200, y: 30 } });
  expect(await clockSeconds(page)).toBeGreaterThan(start + 10);
  await page.selectOption("#speed", "600");
  await page.click("#play");
  await expectText(page, "#link", "Live");
  await allHeard(page);
});

test("it says when the station is away, and follows it again, even to another scenario", async () => {
  const folder = scratch();
  const first = await station(YARD, REHEARSAL, folder);
  const page = await open(first.url);
  const again = (scenario: object) => station(scenario, REHEARSAL, folder, new URL(first.url).host);
  await allHeard(page);
  await first.stop();
  await expectText(page, "#notices", /cannot be reached.*stood at 0:/);
  const stoppedAt = await clockSeconds(page);
  const second = await again(YARD);
  await expectText(page, "#link", "Live");
  await poll(() => clockSeconds(page)).toBeGreaterThan(stoppedAt);
  await expectText(page, "#notices", /^$/);
  await second.stop();
  await again({ ...YARD, nodes: { grid: { count: 4, spacing: 8 } } });
  await expectText(page, "#headlines", /heard\d of 4/);
});

test("names stay text", async () => {
  const names = ["<img src=x onerror=alert(1)>", "__proto__", "</script><b>", "constructor", "a&id=b#c"];
  const nodes = names.map((id, i) => ({ id, x: 6 * (i % 3), y: 6 * Math.floor(i / 3) }));
  const targets = [standing("__proto__", 3, 3), standing("<img src=x onerror=alert(2)>&id=", 8, 2)];
  const scenario = { ...YARD, nodes, targets, gateway: names[1], faults: [{ at: 10, kill: names[0] }] };
  const page = await open((await station(scenario, [...REHEARSAL, "--site", "<i>yard"])).url);
  await expectText(page, "#alerts", `Node ${names[0]} has`);
  await poll(async () => (await rowsOf(page, "targets")).map(({ id }) => id).sort()).toEqual(
    targets.map(({ id }) => id).sort(),
  );
  for (const title of [...names.map((id) => `Node ${id}`), "Target __proto__", `Target ${targets[1].id}`]) {
    // Asking twice for a name that a node and a target share gives each in turn.
    if (title === "Target __proto__") await find(page, "__proto__");
    await find(page, title.replace(/^\w+ /, ""));
    expect([await textOf(page, "#selected"), await textOf(page, "#announcer")]).toEqual([title, `${title} selected`]);
  }
  await page.click("#alerts [role=option]");
  await expectText(page, "#selected-facts", names[0]);
  expect(await textOf(page, "h1")).toBe("<i>yard");
  expect([await page.locator("img, h1 i, h2 b").count(), await page.locator("script").count()]).toEqual([0, 1]);
});

test("a real site of 1,000 nodes has degrees, local time, its troubles and a list to walk by keys", async () => {
  const rows = Array.from(
    { length: 1000 },
    (_, i) => `n${i + 1},${8.5 + (i % 40) / 1e4},${47 + Math.floor(i / 40) / 1e4}`,
  );
  const folder = scratch({ "nodes.csv": ["id,longitude,latitude", ...rows].join("\n") });
  const scenario = { version: 1, nodes: "nodes.csv", sensing: { range: 8 }, gateway: "n1" };
  const rudeBroker = createServer((socket) => socket.destroy()).listen(0, "127.0.0.1");
  onTestFinished(() => void rudeBroker.close());
  await once(rudeBroker, "listening");
  const mqtt = `mqtt://127.0.0.1:${(rudeBroker.address() as AddressInfo).port}`;
  const { url, get } = await station(scenario, ["--port", join(folder, "<b>no-board"), "--mqtt", mqtt], folder);
  const page = await open(url, { timezoneId: "Asia/Kolkata" });
  await expectText(page, "#notices", /<b>no-board is unplugged.*broker cannot be reached/);
  await expectText(page, "#alerts", "Gateway away");
  await expectText(page, "#health", /unplugged from .*no-board/);
  const began = new Date(1000 * ((await get("alerts"))[0].since + 5.5 * 3600)).toISOString().slice(11, 19);
  expect((await rowsOf(page, "alerts"))[0].cells[2]).toContain(began);
  await page.press("#nodes", "End");
  await expectText(page, "#selected-facts", /never heard.*lon.8\.503900, lat.47\.002400/);
  await page.press("#nodes", "ArrowUp");
  await expectText(page, "#nodes [aria-selected=true]", "n999");
  expect((await rowsOf(page, "nodes")).length).toBeLessThan(120);
  expect(await page.locator("#kill").isVisible()).toBe(false);
  await page.fill("#find", "N77");
  await expectText(page, "#node-count", "11 of 1000");
});
