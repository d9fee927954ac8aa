// Frames a second while report.html plays and pans, at 2,000 nodes and at 20. It needs Chromium.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { packagePath } from "../../base/paths.js";
import { launch, openReport } from "../support/browser.js";
import { target } from "./measure.js";

const FRAMES = 240;
const folder = mkdtempSync(join(tmpdir(), "picket-"));
const browser = await launch(process.env.CHROMIUM ?? "/usr/bin/chromium");

/** In the page: presses a key, if there is one, before each frame. */
const rateWith = (keys: string[]) => `(async () => {
  const start = performance.now();
  for (let i = 0; i < ${FRAMES}; i++) {
    const key = ${JSON.stringify(keys)}[(i >> 1) % ${keys.length || 1}];
    if (key) document.body.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));
    await new Promise(requestAnimationFrame);
  }
  return ${1000 * FRAMES} / (performance.now() - start);
})()`;

async function rates(count: number): Promise<Record<string, number>> {
  const side = 7 * Math.sqrt(count);
  const scenario = {
    version: 1,
    seed: 1,
    duration: 60,
    nodes: { random: { count, width: side, height: side } },
    targets: { randomWaypoint: { count: count / 20 } },
    radio: { model: "disk", range: 20 },
    coverage: {},
    network: { lowPower: false },
  };
  const [file, report] = [join(folder, "s.json"), join(folder, "out", "report.html")];
  writeFileSync(file, JSON.stringify(scenario));
  const sim = [packagePath("bin/picket.js"), "sim", file, "--out", join(folder, "out"), "--trace", "none"];
  execFileSync(process.execPath, sim, { stdio: "ignore" });
  const { page } = await openReport(browser, report);
  await page.click("#play");
  const playing = await page.evaluate<number>(rateWith([]));
  await page.click("#play");
  const panning = await page.evaluate<number>(rateWith(["ArrowLeft", "ArrowRight"]));
  const zooming = await page.evaluate<number>(rateWith(["+", "-"]));
  await page.close();
  const measured = { playing, panning, zooming };
  const listed = Object.entries(measured).map(([name, rate]) => `${rate.toFixed(0)} ${name}`);
  console.log(`${count} nodes, ${(statSync(report).size / 1e6).toFixed(1)} MB; frames a second: ${listed.join(", ")}`);
  return measured;
}

try {
  const [small, large] = [await rates(20), await rates(2000)];
  for (const name in large) target(`${name}, 2,000 nodes over 20`, large[name] / small[name], ">=", 0.5);
} finally {
  await browser.close();
  rmSync(folder, { recursive: true });
}
