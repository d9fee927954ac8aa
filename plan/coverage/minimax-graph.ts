import { Heap } from "./heap.js";
import { kruskal, rootForest } from "./kruskal.js";
import { LinkCutForest } from "./link-cut.js";

/** An edge between two different nodes, which go by any numbers. */
export interface Link<T> {
  a: number;
  b: number;
  weight: number;
  value: T;
}

interface Node<T> {
  key: number;
  /** Its number in the forest, as for an edge. */
  slot: number;
  edges: Edge<T>[];
  lastSearch: number;
}

interface Edge<T> {
  slot: number;
  a: Node<T>;
  b: Node<T>;
  link: Link<T>;
  inTree: boolean;
}

/** A graph whose links come and go in groups, and which keeps its minimum spanning forest to answer minimax paths. */
export class MinimaxGraph<T> {
  private readonly forest = new LinkCutForest();
  private readonly nodes = new Map<number, Node<T>>();
  private readonly groups = new Map<number, Edge<T>[]>();
  private readonly edgeAt: (Edge<T> | undefined)[] = [];
  private readonly spareSlots: number[] = [];
  private searches = 0;
  private nodesAtLastDrop = 0;

  constructor(groups: ReadonlyMap<number, Link<T>[]>) {
    const { forest, edgeAt } = this;
    for (const [group, links] of groups) {
      this.groups.set(
        group,
        links.map((link) => this.connect(this.makeEdge(link))),
      );
    }
    const slots = edgeAt.flatMap((edge) => edge?.slot ?? []).sort((a, b) => (forest.isHeavier(a, b) ? 1 : -1));
    const endOf = (half: number): number => (half & 1 ? edgeAt[half >> 1]!.b : edgeAt[half >> 1]!.a).slot;
    const taken = kruskal(edgeAt.length, slots, endOf, edgeAt.length);
    const tree = slots.filter((slot) => taken[slot]);
    rootForest(edgeAt.length, tree, endOf, (slot, child, parent) => {
      edgeAt[slot]!.inTree = true;
      forest.hang(child, slot);
      forest.hang(slot, parent);
    });
  }

  /** The value of the heaviest link on the best path between two different nodes, which must be connected. */
  bottleneck(a: number, b: number): T {
    return this.edgeAt[this.forest.heaviestBetween(this.nodes.get(a)!.slot, this.nodes.get(b)!.slot)]!.link.value;
  }

  /** Gives these groups new links. Links that are as before cost nothing. */
  replace(groups: ReadonlyMap<number, Link<T>[]>): void {
    const stale: Edge<T>[] = [];
    const fresh: Edge<T>[] = [];
    for (const [group, links] of groups) {
      const unmatched = new Set(this.groups.get(group));
      const edges = links.map((link) => {
        const same = this.nodes
          .get(link.a)
          ?.edges.find((edge) => unmatched.has(edge) && edge.b.key === link.b && edge.link.weight === link.weight);
        if (!same) return fresh[fresh.push(this.makeEdge(link)) - 1];
        unmatched.delete(same);
        same.link = link;
        return same;
      });
      for (const edge of unmatched) stale.push(edge);
      this.groups.set(group, edges);
    }
    // New links go in first, so that the search for an old one's replacement ends near by.
    for (const edge of fresh) this.insert(edge);
    for (const edge of stale.sort((a, b) => Number(a.inTree) - Number(b.inTree))) this.remove(edge);
    if (this.nodes.size > 2 * this.nodesAtLastDrop) this.dropBareNodes();
  }

  private insert(edge: Edge<T>): void {
    this.connect(edge);
    const rival = this.forest.heaviestBetween(edge.a.slot, edge.b.slot);
    if (rival >= 0 && this.forest.isHeavier(edge.slot, rival)) return;
    if (rival >= 0) this.setInTree(this.edgeAt[rival]!, false);
    this.setInTree(edge, true);
  }

  private remove(edge: Edge<T>): void {
    for (const { edges } of [edge.a, edge.b]) edges.splice(edges.indexOf(edge), 1);
    if (edge.inTree) {
      this.setInTree(edge, false);
      const replacement = this.replacementFor(edge);
      if (replacement) this.setInTree(replacement, true);
    }
    this.edgeAt[edge.slot] = undefined;
    this.spareSlots.push(edge.slot);
  }

  /** Done in bulk, as a large Map grows slow when one key is deleted and set again and again. */
  private dropBareNodes(): void {
    for (const node of this.nodes.values()) {
      if (node.edges.length > 0) continue;
      this.nodes.delete(node.key);
      this.spareSlots.push(node.slot);
    }
    this.nodesAtLastDrop = this.nodes.size;
  }

  /**
   * Prim's algorithm takes only edges of the new forest, so the first that it takes from outside the old one is the
   * replacement. It runs from both ends in turn, as one of them is nearly always in a small pocket.
   */
  private replacementFor(cut: Edge<T>): Edge<T> | undefined {
    const sides = [cut.a, cut.b].map((node) => ({
      node,
      search: ++this.searches,
      frontier: new Heap<Edge<T>>((a, b) => this.forest.isHeavier(b.slot, a.slot)),
    }));
    for (let turn = 0; ; turn ^= 1) {
      const { node, search, frontier } = sides[turn];
      const leadsOut = (edge: Edge<T>): boolean => edge.a.lastSearch !== search || edge.b.lastSearch !== search;
      node.lastSearch = search;
      for (const edge of node.edges) if (leadsOut(edge)) frontier.push(edge);
      let lightest = frontier.pop();
      while (lightest && !leadsOut(lightest)) lightest = frontier.pop();
      if (!lightest?.inTree) return lightest;
      sides[turn].node = lightest.a.lastSearch === search ? lightest.b : lightest.a;
    }
  }

  private setInTree(edge: Edge<T>, inTree: boolean): void {
    edge.inTree = inTree;
    if (inTree) this.forest.join(edge.slot, edge.link.weight, edge.a.slot, edge.b.slot);
    else this.forest.part(edge.slot, edge.a.slot, edge.b.slot);
  }

  private connect(edge: Edge<T>): Edge<T> {
    edge.a.edges.push(edge);
    edge.b.edges.push(edge);
    return edge;
  }

  private makeEdge(link: Link<T>): Edge<T> {
    const edge = { a: this.node(link.a), b: this.node(link.b), slot: this.takeSlot(link.weight), link, inTree: false };
    return (this.edgeAt[edge.slot] = edge);
  }

  private node(key: number): Node<T> {
    let node = this.nodes.get(key);
    if (!node) this.nodes.set(key, (node = { key, slot: this.takeSlot(), edges: [], lastSearch: 0 }));
    return node;
  }

  private takeSlot(weight?: number): number {
    const slot = this.spareSlots.pop() ?? this.edgeAt.push(undefined) - 1;
    this.forest.reset(slot, weight);
    return slot;
  }
}
