import { Camera } from "./camera.js";
import { byId, element } from "./dom.js";
import { type Glyph, type Ink, Pen } from "./pen.js";

/** How one kind of thing is drawn. */
export interface Look {
  label: string;
  /** Absent for a line. */
  glyph?: Glyph;
  ink: Ink;
}

export interface LegendEntry<Name> {
  name: Name;
  look: Look;
  listed: boolean;
  shown: boolean;
}

const SWATCH_PIXELS = 16;

/** A button that switches each layer, with a sample drawn as the map draws it. */
export class Legend<Name> {
  readonly shown = new Set<Name>();
  private readonly buttons = new Map<Name, HTMLElement>();
  private readonly swatches: [Pen, Look][] = [];

  constructor(entries: readonly LegendEntry<Name>[], onChange: () => void) {
    const camera = new Camera({ nodes: [], targets: [], shapes: [] });
    camera.resize(SWATCH_PIXELS, SWATCH_PIXELS);
    camera.pixelsPerMetre = 1;
    for (const { name, look, listed, shown } of entries) {
      // The map may need a layer that the legend does not list, such as `off` before a late start.
      if (shown) this.shown.add(name);
      const swatch = (look.ink.fill ?? look.ink.stroke) ? [element("canvas")] : [];
      const button = element("button", { type: "button", ariaPressed: String(shown) }, ...swatch, look.label);
      button.hidden = !listed;
      button.onclick = () => {
        if (!this.shown.delete(name)) this.shown.add(name);
        button.ariaPressed = String(this.shown.has(name));
        onChange();
      };
      this.buttons.set(name, button);
      if (swatch[0]) this.swatches.push([new Pen(swatch[0], camera), look]);
    }
    byId("legend").append(...this.buttons.values());
    this.paint();
  }

  /** For a layer that has turned up since the page opened. */
  list(name: Name): void {
    this.buttons.get(name)!.hidden = false;
  }

  paint(): void {
    for (const [pen, { glyph, ink }] of this.swatches) {
      pen.clear();
      if (glyph) pen.glyphs(glyph, [[0, 0]], glyph === "diamond" ? 6 : 4.5, ink);
      else pen.lines([[-8, 8].map((x) => [x, 0])], { ...ink, alpha: Math.max(0.5, ink.alpha ?? 1) });
    }
  }
}
