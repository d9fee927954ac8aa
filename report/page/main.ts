// The script of report.html. The build bundles it, and html.ts puts it in the page.
import type { Point } from "../../base/model.js";
import type { PageData } from "../scene.js";
import { Camera } from "./camera.js";
import { ChartCard } from "./chart-card.js";
import { type Actions, PICK_PIXELS, placeWording, watchControls, watchTheme } from "./controls.js";
import { Details } from "./details.js";
import { announce, byId, element } from "./dom.js";
import { watchGestures } from "./gestures.js";
import { legendOf } from "./layers.js";
import { Legend } from "./legend.js";
import { Moment } from "./moment.js";
import { Painter, type Selection } from "./painter.js";
import { overTimeline, Transport } from "./transport.js";

const LONE_CHART_PIXELS = 220;

const scene: PageData = JSON.parse(byId("data").textContent);
const map = byId("map");
const policy = byId<HTMLSelectElement>("policy");
const placeText = placeWording(map.dataset.origin?.split(",").map(Number) as Point | undefined);
const camera = new Camera(scene);
const legend = new Legend(legendOf(scene), repaint);
const painter = new Painter(scene, camera, legend.shown);
const transport = scene.timeline && new Transport(scene.timeline, redraw);
const details = new Details(scene, transport, placeText, redraw);
const chartHeight = scene.charts.length === 1 ? LONE_CHART_PIXELS : undefined;
const charts = transport
  ? scene.charts.map((chart) => new ChartCard(overTimeline(chart, transport.timeline), transport, chartHeight))
  : [];
let moment = new Moment(scene, transport?.t ?? 0, 0);
let drawQueued = false;

function redraw(): void {
  if (!drawQueued) requestAnimationFrame(draw);
  drawQueued = true;
}

function repaint(): void {
  painter.forget();
  legend.paint();
  redraw();
}

function draw(nowMs: number): void {
  drawQueued = false;
  transport?.tick(nowMs);
  moment = new Moment(scene, transport?.t ?? 0, policy.selectedIndex);
  painter.paint(moment, details.selection);
  details.show(moment, policy.selectedIndex);
  for (const chart of charts) chart.show();
}

function pick(pixel: Point): Selection {
  let [nearest, least]: [Selection, number] = [undefined, PICK_PIXELS];
  const consider = (kind: "node" | "target", index: number, place: Point | undefined): void => {
    const pixels = place ? camera.pixelsBetween(place, pixel) : Infinity;
    if (pixels < least) [nearest, least] = [{ kind, index }, pixels];
  };
  moment.places.forEach((place, index) => consider("node", index, place));
  for (const { index, place } of moment.targets) consider("target", index, place);
  return nearest;
}

/** Selects it, and brings it into view. */
function reveal(kind: "node" | "target", index: number): void {
  const start = kind === "target" ? scene.targets[index].path[0] : undefined;
  let place = kind === "node" ? moment.places[index] : moment.targets.find((one) => one.index === index)?.place;
  if (!place && start) {
    transport?.seek(start[0]);
    place = [start[1], start[2]];
  }
  if (place && !camera.sees(place, 0)) camera.lookAt(place);
  details.select({ kind, index });
}

function find(id: string): void {
  const [node, target] = [scene.nodes, scene.targets].map((list) => list.findIndex((one) => one.id === id));
  // A node and a target may share an id; asking again gives the other.
  const { kind, index } = details.selection ?? {};
  if (node >= 0 && !(target >= 0 && kind === "node" && index === node)) reveal("node", node);
  else if (target >= 0) reveal("target", target);
  else announce(`Nothing on the map is named ${id}.`, true);
}

function stepNode(by: number): void {
  const { length } = scene.nodes;
  const from = details.selection?.kind === "node" ? details.selection.index : Math.min(0, -by);
  if (length > 0) reveal("node", (from + by + length) % length);
}

const ACTIONS: Actions = {
  " ": () => transport?.toggle(),
  ",": () => transport?.step(-1),
  ".": () => transport?.step(1),
  n: () => stepNode(1),
  p: () => stepNode(-1),
  Escape: () => details.select(undefined),
};

watchControls(camera, ACTIONS, redraw);
watchTheme(repaint);
watchGestures(map, camera, {
  moved: redraw,
  tapped: (pixel) => details.select(pick(pixel)),
  hovered(pixel) {
    map.style.cursor = pick(pixel) ? "pointer" : "";
    byId("pointer").textContent = placeText(camera.toMetres(pixel));
  },
});

byId("search").onsubmit = (event) => {
  event.preventDefault();
  find(byId<HTMLInputElement>("find").value.trim());
};

policy.append(...scene.policies.map((name) => element("option", {}, name)));
policy.hidden = scene.policies.length < 2;
policy.onchange = redraw;

byId("charts").append(...charts.map(({ root }) => root));

/** `report.html#t=120&id=7` opens at that time, with that node or target selected. */
function followAddress(): void {
  const address = new URLSearchParams(location.hash.slice(1));
  const t = parseFloat(address.get("t") ?? "");
  if (Number.isFinite(t)) transport?.seek(t);
  camera.resize(map.clientWidth, map.clientHeight);
  draw(performance.now());
  if (address.has("id")) find(address.get("id")!);
}
window.onhashchange = followAddress;
followAddress();
