// The keys and buttons that every page with a map has.
import type { Point } from "../../base/model.js";
import { Projection } from "../../io/read/projection.js";
import type { Camera } from "./camera.js";
import { byId } from "./dom.js";

export const PICK_PIXELS = 14;
const PAN_PIXELS = 60;
const ZOOM_FACTOR = 1.5;

/** By the name of the key. */
export type Actions = Record<string, () => void>;

const mapActions = (camera: Camera): Actions => ({
  "+": () => camera.zoom(ZOOM_FACTOR),
  "=": () => camera.zoom(ZOOM_FACTOR),
  "-": () => camera.zoom(1 / ZOOM_FACTOR),
  "0": () => camera.fit(),
  "/": () => byId("find").focus(),
  ArrowLeft: () => camera.pan(PAN_PIXELS, 0),
  ArrowRight: () => camera.pan(-PAN_PIXELS, 0),
  ArrowUp: () => camera.pan(0, PAN_PIXELS),
  ArrowDown: () => camera.pan(0, -PAN_PIXELS),
});

/** Follows the keys, the zoom buttons and the map's size. A page's own key may be named like `Shift+ArrowUp`. */
export function watchControls(camera: Camera, own: Actions, redraw: () => void): void {
  const map = byId("map");
  const actions = new Map(Object.entries({ ...mapActions(camera), ...own }));
  document.onkeydown = (event) => {
    const { key, ctrlKey, metaKey, altKey, shiftKey } = event;
    const focused = event.target as HTMLElement;
    // A control keeps the keys that it has a use for.
    const taken =
      focused.matches("input:not([type=range]), select, dialog *") ||
      (key === " " && focused.matches("button, summary")) ||
      (key.startsWith("Arrow") && focused !== map && focused !== document.body);
    const action = (shiftKey && actions.get(`Shift+${key}`)) || actions.get(key);
    if (taken || ctrlKey || metaKey || altKey || !action) return;
    event.preventDefault();
    action();
    redraw();
  };
  for (const [id, key] of Object.entries({ "zoom-in": "+", "zoom-out": "-", fit: "0" })) {
    byId(id).onclick = () => {
      actions.get(key)!();
      redraw();
    };
  }
  new ResizeObserver(() => {
    camera.resize(map.clientWidth, map.clientHeight);
    redraw();
  }).observe(map);
}

export function watchTheme(repaint: () => void): void {
  const darkByDefault = matchMedia("(prefers-color-scheme: dark)");
  darkByDefault.onchange = repaint;
  byId("theme").onclick = () => {
    const { dataset } = document.documentElement;
    dataset.theme = (dataset.theme ? dataset.theme === "dark" : darkByDefault.matches) ? "light" : "dark";
    repaint();
  };
}

/** Words places in degrees if 0, 0 has a longitude and a latitude, and otherwise in metres. */
export function placeWording(origin: Point | undefined): (place: Point) => string {
  const projection = origin && new Projection(origin);
  return ([x, y]) => {
    if (!projection) return `${x.toFixed(2)}, ${y.toFixed(2)} m`;
    const [longitude, latitude] = projection.toDegrees(x, y);
    return `lon ${longitude.toFixed(6)}, lat ${latitude.toFixed(6)}`;
  };
}
