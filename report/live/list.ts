import { byId, element, setText } from "../page/dom.js";

export interface Row {
  cells: string[];
  /** Classes for the style sheet. */
  tone: string;
  /** The row in words, for a screen reader and as its tooltip. */
  label: string;
}

/** Rows beyond those in view, above and below, so that a scroll does not show blanks. */
const SPARE_ROWS = 40;

/** A list to choose from by pointer or keys. Only the rows near the view exist, so it may be of any length. */
export class List<Item extends { id: string | number }> {
  private readonly box: HTMLElement;
  private readonly sheet = element("div", { role: "presentation" });
  private rows = new Map<Item["id"], HTMLElement>();
  private items: readonly Item[] = [];
  private chosen = -1;
  private chosenId: Item["id"] | undefined;
  private rowOf: ((item: Item) => Row) | undefined;
  private made = 0;

  constructor(
    id: string,
    private readonly rowPixels: number,
    private readonly choose: (item: Item) => void,
  ) {
    const box = (this.box = byId(id));
    box.append(this.sheet);
    box.style.setProperty("--row", `${rowPixels}px`);
    box.onscroll = () => this.draw();
    box.onkeydown = (event) => {
      const { chosen, items } = this;
      const page = Math.floor(box.clientHeight / rowPixels);
      const steps = { ArrowDown: 1, ArrowUp: -1, PageDown: page, PageUp: -page, Home: -Infinity, End: Infinity };
      if (!Object.hasOwn(steps, event.key) || items.length === 0) return;
      event.preventDefault();
      this.chosen = Math.min(items.length - 1, Math.max(0, chosen + steps[event.key as keyof typeof steps]));
      choose(items[this.chosen]);
    };
  }

  show(items: readonly Item[], chosenId: Item["id"] | undefined, rowOf: (item: Item) => Row): void {
    const { box, rowPixels } = this;
    [this.items, this.rowOf] = [items, rowOf];
    this.chosen = items.findIndex(({ id }) => id === chosenId);
    box.hidden = items.length === 0;
    this.sheet.style.height = `${items.length * rowPixels}px`;
    if (chosenId !== this.chosenId && this.chosen >= 0) {
      const top = this.chosen * rowPixels;
      box.scrollTop = Math.min(top, Math.max(box.scrollTop, top + rowPixels - box.clientHeight));
    }
    this.chosenId = chosenId;
    this.draw();
  }

  /** An item keeps its element, so that a click that spans an update still lands. */
  private draw(): void {
    const { box, sheet, items, rowPixels } = this;
    const first = Math.max(0, Math.floor(box.scrollTop / rowPixels) - SPARE_ROWS);
    const near = items.slice(first, Math.ceil((box.scrollTop + box.clientHeight) / rowPixels) + SPARE_ROWS);
    const rows = new Map(near.map(({ id }) => [id, this.rows.get(id) ?? this.newRow(id)]));
    for (const [id, row] of this.rows) if (!rows.has(id)) row.remove();
    this.rows = rows;
    sheet.style.paddingTop = `${first * rowPixels}px`;
    near.forEach((item, i) => {
      const row = rows.get(item.id)!;
      const { cells, tone, label } = this.rowOf!(item);
      if (sheet.children[i] !== row) sheet.insertBefore(row, sheet.children[i] ?? null);
      cells.forEach((text, column) => setText(row.children[column] ?? row.appendChild(element("span")), text));
      const attributes = {
        class: `row ${tone}`,
        title: label,
        "aria-label": label,
        "aria-selected": String(first + i === this.chosen),
        "aria-posinset": String(first + i + 1),
        "aria-setsize": String(items.length),
      };
      for (const [name, value] of Object.entries(attributes))
        if (row.getAttribute(name) !== value) row.setAttribute(name, value);
      row.onclick = () => this.choose(item);
    });
    box.setAttribute("aria-activedescendant", rows.get(items[this.chosen]?.id)?.id ?? "");
  }

  private newRow(id: Item["id"]): HTMLElement {
    const row = element("div", { role: "option", id: `${this.box.id}-${this.made++}` });
    row.dataset.id = String(id);
    return row;
  }
}
