import { element, setText } from "./dom.js";

/** One with no value is left out. */
export type Fact = [name: string, value: string | undefined, tone?: "bad" | "warn"];

const MOST_LISTED = 8;

export function listed(names: readonly string[]): string {
  const more = names.length > MOST_LISTED ? ` and ${names.length - MOST_LISTED} more` : "";
  return names.length === 0 ? "none" : names.slice(0, MOST_LISTED).join(", ") + more;
}

/** Fills a `dl`. What is the same is left alone, so that its text can be selected. */
export function showFacts(list: HTMLElement, facts: readonly Fact[]): void {
  const known = facts.filter(([, value]) => value !== undefined);
  while (list.children.length > known.length) list.lastChild!.remove();
  known.forEach(([name, value, tone = ""], i) => {
    const row = list.children[i] ?? list.appendChild(element("div", {}, element("dt"), element("dd")));
    setText(row.children[0], name);
    setText(row.children[1], value!);
    row.children[1].className = tone;
  });
}
