import type { Point } from "../../base/model.js";
import type { Camera } from "../page/camera.js";
import { byId, element } from "../page/dom.js";
import { Pen } from "../page/pen.js";
import { type Client, Refusal } from "./client.js";

const SAMPLE_PIXELS = 16;
/** The mean green of an image on white, out of 255, above which it is a drawing and not a photograph. */
const PAPER_BRIGHTNESS = 185;

function isDrawing(image: HTMLImageElement): boolean {
  const context = element("canvas", { width: SAMPLE_PIXELS, height: SAMPLE_PIXELS }).getContext("2d")!;
  context.fillStyle = "white";
  context.fillRect(0, 0, SAMPLE_PIXELS, SAMPLE_PIXELS);
  context.drawImage(image, 0, 0, SAMPLE_PIXELS, SAMPLE_PIXELS);
  try {
    const greens = context.getImageData(0, 0, SAMPLE_PIXELS, SAMPLE_PIXELS).data.filter((_, i) => i % 4 === 1);
    return greens.reduce((sum, green) => sum + green, 0) / greens.length > PAPER_BRIGHTNESS;
  } catch {
    // A browser may forbid reading an SVG's pixels, and that is a drawing.
    return true;
  }
}

/** The site plan under the map. */
export class Plan {
  private readonly pen: Pen;
  private image: HTMLImageElement | undefined;
  private painted = "";

  constructor(
    private readonly corners: [Point, Point],
    private readonly camera: Camera,
  ) {
    this.pen = new Pen(byId("plan"), camera);
  }

  /** An `img` cannot send the token, so the image is fetched first. */
  async load(client: Client): Promise<void> {
    if (this.image) return;
    const image = element("img", { src: URL.createObjectURL(await (await client.request("plan")).blob()) });
    await image.decode().catch(() => {
      throw new Refusal("The site plan is not an image that this browser can draw.");
    });
    byId("plan").classList.toggle("drawing", isDrawing(image));
    this.image = image;
  }

  paint(shown: boolean): void {
    const wanted = shown && this.image ? String(this.camera.revision) : "";
    if (wanted === this.painted) return;
    this.painted = wanted;
    byId("plan").hidden = !wanted;
    this.pen.clear();
    if (wanted) this.pen.image(this.image!, this.corners);
  }
}
