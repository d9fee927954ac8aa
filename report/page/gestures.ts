import type { Point } from "../../base/model.js";
import type { Camera } from "./camera.js";

/** Something on the map that is being dragged. */
export interface Drag {
  moveTo(pixel: Point): void;
  drop(): void;
}

interface Listeners {
  moved(): void;
  tapped(pixel: Point): void;
  hovered(pixel: Point): void;
  /** What a drag from this pixel moves, if not the map. */
  grabbed?(pixel: Point, byFinger: boolean): Drag | undefined;
}

/** A press that travels less than this is a tap. */
const TAP_PIXELS = 5;

/** Drag to pan; wheel, pinch or double-click to zoom. */
export function watchGestures(map: HTMLElement, camera: Camera, listeners: Listeners): void {
  const { moved, tapped, hovered, grabbed } = listeners;
  const pressed = new Map<number, Point>();
  let travelled = 0;
  let drag: Drag | undefined;
  const pixelOf = ({ clientX, clientY }: MouseEvent): Point => {
    const { left, top } = map.getBoundingClientRect();
    return [clientX - left, clientY - top];
  };
  const gap = (a: Point, b: Point): number => Math.hypot(a[0] - b[0], a[1] - b[1]);
  const letGo = (): void => {
    if (travelled >= TAP_PIXELS) drag?.drop();
    drag = undefined;
  };

  map.onpointerdown = (event) => {
    if (event.button !== 0) return;
    map.setPointerCapture(event.pointerId);
    pressed.set(event.pointerId, pixelOf(event));
    letGo();
    travelled = pressed.size > 1 ? Infinity : 0;
    if (pressed.size === 1) drag = grabbed?.(pixelOf(event), event.pointerType === "touch");
  };
  map.onpointermove = (event) => {
    const [before, now] = [pressed.get(event.pointerId), pixelOf(event)];
    if (!before) return hovered(now);
    const other = [...pressed.values()].find((pixel) => pixel !== before);
    pressed.set(event.pointerId, now);
    travelled += gap(before, now);
    if (other) camera.zoom(gap(now, other) / (gap(before, other) || 1), other);
    else if (!drag) camera.pan(now[0] - before[0], now[1] - before[1]);
    else if (travelled >= TAP_PIXELS) drag.moveTo(now);
    moved();
  };
  map.onpointerup = (event) => {
    if (pressed.delete(event.pointerId) && travelled < TAP_PIXELS) tapped(pixelOf(event));
    letGo();
  };
  map.onpointercancel = (event) => {
    pressed.delete(event.pointerId);
    letGo();
  };
  map.ondblclick = (event) => {
    camera.zoom(2, pixelOf(event));
    moved();
  };
  const onWheel = (event: WheelEvent): void => {
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
    camera.zoom(Math.exp(-pixels / 400), pixelOf(event));
    moved();
  };
  map.addEventListener("wheel", onWheel, { passive: false });
}
