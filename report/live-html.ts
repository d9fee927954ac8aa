import { htmlDocument, mapMarkup, THEME_BUTTON } from "./document.js";

const BODY = `<header>
<div class="name"><p>picket station</p><h1>Station</h1></div>
${THEME_BUTTON}
</header>
<main><section class="stage" aria-label="Map">${mapMarkup(["ranges", "ground", "actors"])}</section></main>`;

/** The station's page. It holds nothing of the site, and may ask only the station that served it. */
export const liveHtml = (): string =>
  htmlDocument({ bundle: "live", title: "picket station", allowed: "connect-src 'self'; img-src data:", body: BODY });
