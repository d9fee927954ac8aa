// What the page says across its top.
import { byId, element, setText } from "../page/dom.js";
import { causeOf } from "./client.js";

const PASSING_MS = 8000;

/** Troubles that last. Each is left alone while it does, so that a screen reader reads it once. */
export function showNotices(texts: readonly string[]): void {
  const box = byId("notices");
  while (box.children.length > texts.length) box.lastChild!.remove();
  texts.forEach((text, i) => setText(box.children[i] ?? box.appendChild(element("p")), text));
}

let fading: ReturnType<typeof setTimeout> | undefined;

/** Says for a while why a request failed. */
export function showFailure(error: unknown): void {
  // The notice of a lost connection says it all.
  if (document.body.dataset.link === "lost") return;
  setText(byId("failure"), causeOf(error));
  clearTimeout(fading);
  fading = setTimeout(() => setText(byId("failure"), ""), PASSING_MS);
}

export function showLink(state: "live" | "past" | "lost", text: string): void {
  document.body.dataset.link = state;
  setText(byId("link"), text);
  if (state === "lost") setText(byId("failure"), "");
}
