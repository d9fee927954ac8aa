// The script of the station's page. The build bundles it, and live-html.ts puts it in the page.
import type { SiteDescription } from "../../io/station/api.js";

void fetch("api/site").then(async (response) => {
  if (response.ok) document.querySelector("h1")!.textContent = ((await response.json()) as SiteDescription).name;
});
