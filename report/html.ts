import type { Point } from "../base/model.js";
import { bounded } from "./bound.js";
import { htmlDocument, MAP_KEYS, mapMarkup, pairs, THEME_BUTTON } from "./document.js";
import { escaped } from "./markup.js";
import type { PageData, Scene } from "./scene.js";

export interface PageOptions {
  command: string;
  /** Longitude and latitude of 0, 0, if the run's files were in degrees. */
  origin?: Point;
  warnings: readonly string[];
}

/** Digits that no screen shows would double the page's size. */
function shortened(_key: string, value: unknown): unknown {
  if (typeof value !== "number" || Number.isInteger(value)) return value;
  return Number(Math.abs(value) < 1e4 ? value.toPrecision(7) : value.toFixed(3));
}

function listSection(title: string, items: readonly string[]): string {
  if (items.length === 0) return "";
  return `<section><h2>${title}</h2><ul>${items.map((item) => `<li>${escaped(item)}</li>`).join("")}</ul></section>`;
}

/** One page that needs no other file, and that its own policy forbids to fetch any. */
export function reportHtml(whole: Scene, { command, origin, warnings }: PageOptions): string {
  const scene = bounded(whole);
  const data: PageData = { version: 1, ...scene };
  // With no "<" in it, no name can end the element or open a comment.
  const json = JSON.stringify(data, shortened).replaceAll("<", "\\u003c");
  const body = `<header>
<div class="name"><p>picket ${command}</p><h1>${escaped(scene.title)}</h1></div>
<dl class="headlines">${pairs(scene.headlines)}</dl>
${THEME_BUTTON}
</header>
<main>
<section class="stage" aria-label="Map">
${mapMarkup(["ranges", "ground", "actors"], origin && ` data-origin="${origin.join()}"`)}
<div id="transport" hidden>
<button id="play" type="button">Play</button>
<input id="time" type="range" min="0" max="1000" value="0" aria-label="Time">
<span id="clock"></span>
<select id="speed" aria-label="Speed"></select>
</div>
</section>
<aside aria-label="Details">
<form id="search" role="search"><input id="find" type="search" placeholder="Find a node or target" aria-label="Find a node or target by id" autocomplete="off"><select id="policy" aria-label="Whose trackers to show" hidden></select></form>
<p id="announcer" role="status"></p>
<section id="details" hidden></section>
${listSection("Warnings", warnings)}
<div id="charts"></div>
<section><h2>Summary</h2><dl class="facts">${pairs(scene.facts)}</dl></section>
${listSection("About this page", scene.notes)}
<details><summary>Keys</summary><dl class="facts">${pairs(MAP_KEYS)}</dl></details>
</aside>
</main>
<script id="data" type="application/json">${json}</script>`;
  return htmlDocument({ bundle: "page", title: `${scene.title} · picket ${command}`, allowed: "img-src data:", body });
}
