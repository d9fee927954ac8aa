import { mix32 } from "../../base/random.js";

// The fields of a node lie side by side, as a large forest's time goes on cache misses.
const [LEFT, RIGHT, PARENT, HEAVIEST, REVERSED, STRIDE] = [0, 1, 2, 3, 4, 8];
/** The weight is the last of the four doubles that overlay a node. */
const WEIGHT = 3;
/** Nodes are addressed by offset, and the first slot stands for no node. */
const NONE = 0;
const offsetOf = (node: number): number => (node + 1) * STRIDE;

/**
 * Sleator and Tarjan's link-cut trees: link, cut and heaviest node on a path, in amortised logarithmic time.
 * An edge that has a weight is a node of its own, between its two ends.
 */
export class LinkCutForest {
  private cells = new Int32Array(0);
  private doubles = new Float64Array(0);
  private readonly ancestors: number[] = [];

  /** Makes `node` a tree of its own. Nothing may be linked to it. */
  reset(node: number, weight = -Infinity): void {
    const x = offsetOf(node);
    if (x >= this.cells.length) {
      const grown = new Int32Array(2 * x);
      grown.set(this.cells);
      this.cells = grown;
      this.doubles = new Float64Array(grown.buffer);
    }
    const { cells } = this;
    cells[x + LEFT] = cells[x + RIGHT] = cells[x + PARENT] = cells[x + REVERSED] = 0;
    cells[x + HEAVIEST] = x;
    this.doubles[(x >> 1) + WEIGHT] = weight;
  }

  /** Links in constant time a `child` that has been reset and since then only been given children in this way. */
  hang(child: number, parent: number): void {
    this.cells[offsetOf(child) + PARENT] = offsetOf(parent);
  }

  /** The two must be in different trees. */
  link(child: number, parent: number): void {
    this.makeRoot(offsetOf(child));
    this.hang(child, parent);
  }

  /** The two must be linked directly. */
  cut(a: number, b: number): void {
    const [x, y] = [offsetOf(a), offsetOf(b)];
    this.makeRoot(x);
    this.expose(y);
    this.cells[y + LEFT] = this.cells[x + PARENT] = NONE;
    this.refresh(y);
  }

  /** Makes `edge` a node of this weight that joins the trees of `a` and `b`. */
  join(edge: number, weight: number, a: number, b: number): void {
    this.reset(edge, weight);
    this.hang(edge, b);
    this.link(a, edge);
  }

  /** Takes out an `edge` that joins `a` and `b`. */
  part(edge: number, a: number, b: number): void {
    this.cut(edge, a);
    this.cut(edge, b);
  }

  /** The heaviest node on the path between two different nodes, or -1 if they are in different trees. */
  heaviestBetween(a: number, b: number): number {
    const [x, y] = [offsetOf(a), offsetOf(b)];
    this.makeRoot(x);
    this.expose(y);
    return this.cells[x + PARENT] === NONE ? -1 : this.cells[y + HEAVIEST] / STRIDE - 1;
  }

  /** A strict order by weight. Ties fall by hash, so that a grid's trees are as bushy as a random layout's. */
  isHeavier(a: number, b: number): boolean {
    return this.outweighs(offsetOf(a), offsetOf(b));
  }

  private outweighs(x: number, y: number): boolean {
    const first = this.doubles[(x >> 1) + WEIGHT];
    const second = this.doubles[(y >> 1) + WEIGHT];
    return first > second || (first === second && first > -Infinity && mix32(x) > mix32(y));
  }

  private refresh(x: number): void {
    const { cells } = this;
    let heaviest = x;
    for (let side = LEFT; side <= RIGHT; side++) {
      const child = cells[x + side];
      if (child !== NONE && this.outweighs(cells[child + HEAVIEST], heaviest)) heaviest = cells[child + HEAVIEST];
    }
    cells[x + HEAVIEST] = heaviest;
  }

  private hasSplayParent(x: number): boolean {
    const parent = this.cells[x + PARENT];
    return parent !== NONE && (this.cells[parent + LEFT] === x || this.cells[parent + RIGHT] === x);
  }

  private rotate(x: number): void {
    const { cells } = this;
    const parent = cells[x + PARENT];
    const above = cells[parent + PARENT];
    const side = cells[parent + LEFT] === x ? LEFT : RIGHT;
    const inner = cells[x + (side ^ 1)];
    if (cells[above + LEFT] === parent) cells[above + LEFT] = x;
    else if (cells[above + RIGHT] === parent) cells[above + RIGHT] = x;
    cells[x + PARENT] = above;
    cells[parent + side] = inner;
    if (inner !== NONE) cells[inner + PARENT] = parent;
    cells[x + (side ^ 1)] = parent;
    cells[parent + PARENT] = x;
    this.refresh(parent);
  }

  private splay(x: number): void {
    const { cells, ancestors } = this;
    let depth = 0;
    ancestors[0] = x;
    for (let y = x; this.hasSplayParent(y); ancestors[++depth] = y) y = cells[y + PARENT];
    for (let i = depth; i >= 0; i--) {
      const y = ancestors[i];
      if (!cells[y + REVERSED]) continue;
      const left = cells[y + LEFT];
      const right = cells[y + RIGHT];
      cells[y + LEFT] = right;
      cells[y + RIGHT] = left;
      cells[left + REVERSED] ^= 1;
      cells[right + REVERSED] ^= 1;
      cells[y + REVERSED] = 0;
    }
    for (; depth >= 2; depth -= 2) {
      const parent = cells[x + PARENT];
      const inLine = (cells[parent + LEFT] === x) === (cells[cells[parent + PARENT] + LEFT] === parent);
      this.rotate(inLine ? parent : x);
      this.rotate(x);
    }
    if (depth === 1) this.rotate(x);
  }

  /** Gathers the path from the root to `x` into one splay tree, with `x` on top. */
  private expose(x: number): void {
    for (let y = x, below = NONE; y !== NONE; below = y, y = this.cells[y + PARENT]) {
      this.splay(y);
      this.cells[y + RIGHT] = below;
      this.refresh(y);
    }
    this.splay(x);
    this.refresh(x);
  }

  private makeRoot(x: number): void {
    this.expose(x);
    this.cells[x + REVERSED] ^= 1;
  }
}
