// The script of the station's page. The build bundles it, and live-html.ts puts it in the page.
import type { SiteDescription } from "../../io/station/api.js";
import { Client, Refusal } from "./client.js";
import { pause } from "./errand.js";
import { showLink, showNotices } from "./notices.js";
import { Page } from "./page.js";
import { readEvents } from "./stream.js";
import { Token } from "./token.js";

const RETRY_MS = 1000;
const UNREACHABLE = "The station cannot be reached.";

const client = new Client(new Token());
let page: Page | undefined;

/** Follows the station until the connection breaks. */
async function follow(): Promise<void> {
  const site = await client.get<SiteDescription>("site");
  // It has been started again with another scenario.
  if (page && JSON.stringify(site) !== JSON.stringify(page.feed.site)) return location.reload();
  page ??= new Page(site, client);
  page.loadPlan();
  await readEvents((signal) => client.request("events", { signal }), page.feed.handlers);
}

async function followForever(): Promise<never> {
  for (;;) {
    const cause = await follow().then(
      () => UNREACHABLE,
      (error) => (error instanceof Refusal ? `${UNREACHABLE} ${error.message.replace(/\.?$/, ".")}` : UNREACHABLE),
    );
    if (page) page.lost(cause);
    else {
      showNotices([`${cause} Trying again…`]);
      showLink("lost", "No connection");
    }
    await pause(RETRY_MS);
  }
}

void followForever();
