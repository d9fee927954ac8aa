import { expect, test } from "vitest";
import { Random } from "../../base/random.js";
import { collectionTree, metresBetween } from "../../plan/collection-tree.js";

test("each node's parent is the nearest of those that are one hop closer to a root", () => {
  const random = new Random(1, "tree");
  for (let trial = 0; trial < 100; trial++) {
    const nodes = Array.from({ length: 2 + random.below(30) }, () => ({
      x: random.between(0, 50),
      y: random.between(0, 50),
    }));
    const [range, roots] = [trial === 0 ? Infinity : random.between(5, 25), trial % 2 ? [0] : [0, 1]];
    const apart = (a: number, b: number) => metresBetween(nodes[a], nodes[b]);
    const around = (node: number) => [...nodes.keys()].filter((other) => apart(node, other) <= range);
    let hops = nodes.map((_, node) => (roots.includes(node) ? 0 : Infinity));
    for (let round = 0; round < nodes.length; round++) {
      hops = hops.map((own, node) => Math.min(own, ...around(node).map((other) => hops[other] + 1)));
    }
    const expected = nodes.map((_, node) => {
      const closer = around(node).filter((other) => hops[other] < hops[node]);
      return closer.sort((a, b) => apart(node, a) - apart(node, b))[0] ?? -1;
    });
    const { parents, order } = collectionTree(nodes, range, roots);
    expect([...parents]).toEqual(expected);
    expect(order.map((node) => hops[node])).toEqual(hops.filter(Number.isFinite).sort((a, b) => a - b));
  }
});
