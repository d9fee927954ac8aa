// The markup that report.html and the station's page share.
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { packagePath } from "../base/paths.js";
import { escaped } from "./markup.js";

export const MAP_KEYS = [
  ["Space", "play or pause"],
  [", and .", "step back and on"],
  ["Arrows", "pan the map"],
  ["+ and -", "zoom"],
  ["0", "fit the map"],
  ["n and p", "next and previous node"],
  ["/", "find a node or target"],
  ["Esc", "clear the selection"],
];

export const THEME_BUTTON =
  '<button id="theme" type="button" aria-label="Switch between light and dark" title="Light or dark">◐</button>';

export const pairs = (rows: readonly string[][]): string =>
  rows.map(([name, value]) => `<div><dt>${escaped(name)}</dt><dd>${escaped(value)}</dd></div>`).join("");

/** The map with its buttons and its legend. The canvases are named from the bottom up. */
export function mapMarkup(canvases: readonly string[], attributes = ""): string {
  return `<div id="map" tabindex="0" role="application" aria-label="Map. Arrows pan, plus and minus zoom, n and p select nodes."${attributes}>
${canvases.map((id) => `<canvas id="${id}"></canvas>`).join("")}
<noscript>The map and the charts need JavaScript.</noscript>
<span id="scale"></span><span id="pointer"></span>
</div>
<div class="zoom">
<button id="zoom-in" type="button" aria-label="Zoom in">+</button>
<button id="zoom-out" type="button" aria-label="Zoom out">−</button>
<button id="fit" type="button" aria-label="Fit the map">Fit</button>
</div>
<div id="legend" role="group" aria-label="Layers"></div>`;
}

interface Parts {
  /** The folder of dist/ that has the bundled script and style sheet. */
  bundle: "page" | "live";
  title: string;
  /** What the page may load, as directives of a content security policy. */
  allowed: string;
  body: string;
}

/** A page that holds its own script and style sheet, and may run no other script. */
export function htmlDocument({ bundle, title, allowed, body }: Parts): string {
  const [script, style] = ["main.js", "style.css"].map((name) =>
    readFileSync(packagePath("dist", bundle, name), "utf8"),
  );
  const scriptHash = createHash("sha256").update(script).digest("base64");
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; ${allowed}; style-src 'unsafe-inline'; script-src 'sha256-${scriptHash}'">
<link rel="icon" href="data:,">
<title>${escaped(title)}</title>
<style>${style}</style>
</head>
<body>
${body}
<script>${script}</script>
</body>
</html>
`;
}
