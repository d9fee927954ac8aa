import { htmlDocument, MAP_KEYS, mapMarkup, pairs, THEME_BUTTON } from "./document.js";

const KEYS = [...MAP_KEYS, ["l", "back to live"], ["Shift+arrows", "in a rehearsal, move the selection"]];

/** No form is ever submitted, so the token cannot end up in an address. */
const ALLOWED = "connect-src 'self'; img-src data: blob:; form-action 'none'; base-uri 'none'";

const list = (id: string, label: string): string =>
  `<div id="${id}" class="list" role="listbox" tabindex="0" aria-label="${label}" hidden></div>`;

const columns = (...names: string[]): string =>
  `<div class="row columns" aria-hidden="true">${names.map((name) => `<span>${name}</span>`).join("")}</div>`;

const BODY = `<header>
<div class="name"><p><span id="product">picket station</span> <span id="mode">rehearsal</span></p><h1 id="site">Station</h1></div>
<p id="link" role="status">Connecting</p>
<dl id="headlines" class="headlines"></dl>
${THEME_BUTTON}
</header>
<div id="notices" role="alert"></div>
<main>
<section class="stage" aria-label="Map">
${mapMarkup(["plan", "ranges", "ground", "actors"])}
<div id="transport">
<button id="play" type="button">Pause</button>
<input id="time" type="range" min="0" max="1000" value="1000" aria-label="Time">
<span id="clock"></span>
<select id="span" aria-label="Span of the slider and the charts" title="Span of the slider and the charts"></select>
<select id="speed" aria-label="Speed of playback" title="Speed of playback"></select>
<button id="live" type="button" aria-pressed="true">Live</button>
</div>
</section>
<aside id="roster" aria-label="Alerts, targets and nodes">
<section id="alert-panel"><h2>Alerts<small id="alert-count"></small></h2>
${list("alerts", "Alerts")}<p class="none">None so far.</p></section>
<form id="search" role="search"><input id="find" type="search" placeholder="Find a node or target" aria-label="Find a node or target by id or state" autocomplete="off"></form>
<section id="target-panel"><h2>Targets<small id="target-count"></small></h2>
${columns("name", "fix", "heard", "holders")}${list("targets", "Targets")}<p id="no-targets" class="none"></p></section>
<section id="node-panel"><h2>Nodes<small id="node-count"></small></h2>
${columns("name", "charge", "lasts", "heard", "hops")}${list("nodes", "Nodes")}<p class="none">None matches.</p></section>
</aside>
<aside id="side" aria-label="Details, charts and settings">
<section id="details" hidden>
<h2 id="selected"></h2><button id="deselect" type="button" aria-label="Clear the selection">×</button>
<dl id="selected-facts" class="facts"></dl>
<div id="truth" hidden><dl id="truth-facts" class="facts"></dl>
<p id="interventions"><button id="kill" type="button">Kill</button><button id="reboot" type="button">Reboot</button><button id="put-back" type="button">Put back</button></p>
<button id="place" type="button">Place on the map</button></div>
</section>
<section id="station"><h2>Station</h2><dl id="health" class="facts"></dl>
<form id="settings" novalidate><label for="heartbeat">change to</label><input id="heartbeat" type="number" step="any" aria-label="Change the heartbeat to, in seconds"><span>s</span><button type="submit">Set</button></form>
<p id="settings-answer" role="status"></p>
<p id="hint">Drag a target or a node on the map. Select a node to kill or reboot it, or a target that has gone to bring it back.</p>
</section>
<div id="charts" hidden></div>
<details><summary>Keys</summary><dl class="facts">${pairs(KEYS)}</dl></details>
<button id="forget" type="button" hidden>Forget the token</button>
</aside>
</main>
<p id="announcer" class="unseen" role="status"></p>
<p id="failure" role="alert"></p>
<dialog id="token-dialog" aria-labelledby="token-purpose"><form id="token-form">
<h2 id="token-purpose"></h2>
<label for="token">Paste the contents of the file <code>token</code> in the station's data folder. This browser will remember it.</label>
<input id="token" type="password" autocomplete="off" required>
<p id="token-problem" class="bad" role="alert"></p>
<p><button id="token-cancel" type="button">Cancel</button><button type="submit">Continue</button></p>
</form></dialog>`;

/** The station's page. It holds nothing of the site, and may ask only the station that served it. */
export const liveHtml = (): string =>
  htmlDocument({ bundle: "live", title: "picket station", allowed: ALLOWED, body: BODY });
