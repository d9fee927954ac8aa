// Opens the station's page in Chromium, and reads it as a user would.
import type { Browser, BrowserContextOptions, Page } from "playwright-core";
import { expect, onTestFinished } from "vitest";
import { watchTroubles } from "./browser.js";

/** For `expect.poll`. It only stops a hang. */
export const PATIENTLY = { timeout: 120_000 };

/**
 * Opens the page in a browser profile of its own, until the running test ends. That test fails if the page throws, shows
 * a dialog of the browser's, asks anything but the station, or puts its token in an address.
 */
export async function openLivePage(browser: Browser, url: string, options: BrowserContextOptions = {}): Promise<Page> {
  const page = await browser.newPage({ viewport: { width: 1280, height: 800 }, locale: "en-GB", ...options });
  page.setDefaultTimeout(PATIENTLY.timeout);
  // The browser logs each refusal and each broken connection, and the page has to deal with those.
  const troubles = watchTroubles(page, /^Failed to load resource/);
  const addresses: string[] = [];
  const tokens = new Set<string>();
  page.on("request", (request) => {
    const address = request.url().split("#")[0];
    addresses.push(address);
    if (new URL(address).origin !== new URL(url).origin) troubles.push(address);
    const { authorization } = request.headers();
    if (authorization) tokens.add(authorization.replace("Bearer ", ""));
  });
  onTestFinished(async () => {
    addresses.push(page.url());
    await page.close();
    expect(troubles).toEqual([]);
    for (const token of tokens) expect(addresses.filter((one) => decodeURIComponent(one).includes(token))).toEqual([]);
  });
  await page.goto(url);
  return page;
}

/** Waits until the element's text has this in it. */
export async function expectText(page: Page, selector: string, wanted: string | RegExp): Promise<void> {
  await expect.poll(() => page.locator(selector).textContent(), PATIENTLY).toMatch(wanted);
}

/** The rows of a list that are in or near its view: at least the first 40. */
export const rowsOf = (page: Page, list: "nodes" | "targets" | "alerts") =>
  page.$$eval(`#${list} [role=option]`, (rows) =>
    rows.map((row) => ({
      id: (row as HTMLElement).dataset.id!,
      tones: [...row.classList],
      cells: [...row.children].map((cell) => cell.textContent),
    })),
  );

/** The names and values of a list of facts, such as `#headlines`, `#health` or `#selected-facts`. */
export async function factsOf(page: Page, selector: string): Promise<Record<string, string>> {
  const pairs = await page.$$eval(`${selector} > div`, (rows) =>
    rows.map((row) => [...row.children].map((cell) => cell.textContent)),
  );
  return Object.fromEntries(pairs);
}

/** Gives what the page then says. It must have the token, as it does when opened with `#token=`. */
export async function setHeartbeat(page: Page, seconds: number): Promise<string> {
  await page.fill("#heartbeat", String(seconds));
  await page.press("#heartbeat", "Enter");
  await expectText(page, "#settings-answer", /./);
  return (await page.locator("#settings-answer").textContent())!;
}
