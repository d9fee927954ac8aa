/** Offers edges in the given order to a forest on `nodeCount` nodes, and marks those that join two trees. */
export function kruskal(
  nodeCount: number,
  order: Iterable<number>,
  endOf: (halfEdge: number) => number,
  edgeCount: number,
): Uint8Array {
  const leader = Int32Array.from({ length: nodeCount }, (_, node) => node);
  const find = (node: number): number => {
    while (leader[node] !== node) node = leader[node] = leader[leader[node]];
    return node;
  };
  const taken = new Uint8Array(edgeCount);
  for (const edge of order) {
    const a = find(endOf(2 * edge));
    const b = find(endOf(2 * edge + 1));
    if (a === b) continue;
    leader[a] = b;
    taken[edge] = 1;
  }
  return taken;
}

/** Roots a forest, calling `visit` for each edge with its lower and its upper end. */
export function rootForest(
  nodeCount: number,
  edges: readonly number[],
  endOf: (halfEdge: number) => number,
  visit: (edge: number, child: number, parent: number) => void,
): void {
  // Leaves are peeled off. Once a node has one half-edge left, the XOR of those it has is that one.
  const degree = new Int32Array(nodeCount);
  const remaining = new Int32Array(nodeCount);
  for (const edge of edges) {
    for (let half = 2 * edge; half <= 2 * edge + 1; half++) {
      degree[endOf(half)]++;
      remaining[endOf(half)] ^= half;
    }
  }
  for (let start = 0; start < nodeCount; start++) {
    for (let leaf = start; degree[leaf] === 1;) {
      const back = remaining[leaf] ^ 1;
      const parent = endOf(back);
      visit(back >> 1, leaf, parent);
      degree[leaf] = 0;
      degree[parent]--;
      remaining[parent] ^= back;
      leaf = parent;
    }
  }
}
