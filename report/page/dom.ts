export const byId = <Kind extends HTMLElement = HTMLElement>(id: string): Kind => document.getElementById(id) as Kind;

/** Strings become text nodes, so no name is ever parsed as markup. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** Leaves text that is the same alone: it may be selected, and a screen reader would read it again. */
export function setText(parent: Element, text: string): void {
  if (parent.textContent !== text) parent.textContent = text;
}

/** For screen readers, and for a search that finds nothing. */
export function announce(message: string, visible = false): void {
  Object.assign(byId("announcer"), { textContent: message, className: visible ? "" : "unseen" });
}

export function numberText(value: number, digits = 4): string {
  return String(Math.abs(value) >= 10 ** digits ? Math.round(value) : Number(value.toPrecision(digits)));
}
