import Flatbush from "flatbush";

interface Place {
  x: number;
  y: number;
  z?: number;
}

/** By the nodes' indices. */
export interface CollectionTree {
  /** The nodes that have a path, roots first, and every other after its parent. */
  order: number[];
  /** -1 for a root, and for a node with no path. */
  parents: Int32Array;
}

export const metresBetween = (a: Place, b: Place): number => Math.hypot(a.x - b.x, a.y - b.y, (a.z ?? 0) - (b.z ?? 0));

export function indexOfPlaces(places: readonly Place[]): Flatbush {
  const index = new Flatbush(places.length);
  for (const { x, y } of places) index.add(x, y);
  index.finish();
  return index;
}

/** Paths of the fewest hops to any root, over links at most `range` long. Of equal parents a node takes the nearest. */
export function collectionTree(nodes: readonly Place[], range: number, roots: readonly number[]): CollectionTree {
  const everyone = indexOfPlaces(nodes);
  const parents = new Int32Array(nodes.length).fill(-1);
  const reached = new Uint8Array(nodes.length);
  const order = [...roots];
  for (const root of roots) reached[root] = 1;
  for (let from = 0; from < order.length && order.length < nodes.length;) {
    const level = order.slice(from);
    from = order.length;
    const candidates = indexOfPlaces(level.map((node) => nodes[node]));
    for (const member of level) {
      const { x, y } = nodes[member];
      for (const node of everyone.search(x - range, y - range, x + range, y + range, (one) => !reached[one])) {
        const inRange = (other: number): boolean => metresBetween(nodes[node], nodes[other]) <= range;
        if (!inRange(member)) continue;
        const [nearest] = candidates.neighbors(nodes[node].x, nodes[node].y, 1, Infinity, (i) => inRange(level[i]));
        parents[node] = level[nearest];
        reached[node] = 1;
        order.push(node);
      }
    }
  }
  return { order, parents };
}
