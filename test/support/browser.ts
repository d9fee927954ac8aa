import assert from "node:assert";
import { createHash } from "node:crypto";
import { pathToFileURL } from "node:url";
import { type Browser, chromium, type Page } from "playwright-core";

/** It has no sandbox, which a container cannot give, and opens only pages that a test wrote. */
export const launch = (executablePath: string): Promise<Browser> => chromium.launch({ executablePath });

/** Gathers the page's errors and dialogs, but for messages that are `expected`. */
export function watchTroubles(page: Page, expected?: RegExp): string[] {
  const troubles: string[] = [];
  page.on("pageerror", ({ message }) => troubles.push(message));
  page.on("console", (message) => {
    if (message.type() === "error" && !expected?.test(message.text())) troubles.push(message.text());
  });
  page.on("dialog", (dialog) => void (troubles.push(dialog.message()), dialog.dismiss()));
  return troubles;
}

/** `troubles` gathers the page's errors and dialogs, and any request for another file. */
export async function openReport(browser: Browser, file: string, hash = "") {
  const page = await browser.newPage({ viewport: { width: 1280, height: 800 }, offline: true });
  const url = pathToFileURL(file).href;
  const troubles = watchTroubles(page);
  page.on("request", (request) => request.url().split("#")[0] !== url && troubles.push(request.url()));
  await page.goto(url + hash);
  await drawn(page);
  return { page, troubles };
}

export const drawn = (page: Page) =>
  page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))");

export async function textOf(page: Page, selector: string): Promise<string> {
  await drawn(page);
  return (await page.locator(selector).textContent())!;
}

export async function picture(page: Page): Promise<string> {
  await drawn(page);
  const images = await page.$$eval("#map canvas", (all) => all.map((one) => (one as HTMLCanvasElement).toDataURL()));
  return createHash("sha256").update(images.join()).digest("hex");
}

/** The place that the page shows under a pixel. */
export async function metresAt(page: Page, left: number, top: number): Promise<number[]> {
  await page.mouse.move(left, top);
  return (await textOf(page, "#pointer")).split(",").map(parseFloat);
}

/** Where in the window a place is drawn, on a site that is in metres. */
export async function pixelAt(page: Page, x: number, y: number): Promise<[left: number, top: number]> {
  const box = (await page.locator("#map").boundingBox())!;
  const [left, top, across] = [box.x + 20, box.y + box.height / 2, box.width - 40].map(Math.round);
  const [[x0, y0], [x1]] = [await metresAt(page, left, top), await metresAt(page, left + across, top)];
  const pixelsPerMetre = across / (x1 - x0);
  return [left + (x - x0) * pixelsPerMetre, top - (y - y0) * pixelsPerMetre];
}

export const clickAt = async (page: Page, x: number, y: number) => page.mouse.click(...(await pixelAt(page, x, y)));

/** Each layer must be in the legend, and switching it must change the map. */
export async function expectLayers(page: Page, labels: string[]): Promise<void> {
  for (const name of labels) {
    const button = page.locator("#legend").getByRole("button", { name, exact: true });
    const before = await picture(page);
    await button.click();
    assert.notEqual(await picture(page), before, name);
    await button.click();
  }
}
