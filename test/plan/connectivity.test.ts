import { expect, test } from "vitest";
import { Random } from "../../base/random.js";
import { cutOff } from "../../plan/connectivity.js";

test("the nodes that are cut off are those that a transitive closure leaves out", () => {
  const random = new Random(1, "connectivity");
  for (let trial = 0; trial < 200; trial++) {
    const nodes = Array.from({ length: 1 + random.below(20) }, () => ({
      x: random.between(0, 50),
      y: random.between(0, 50),
      z: random.below(2) ? random.between(0, 20) : undefined,
    }));
    const range = random.between(5, 25);
    const joined = nodes.map((a) =>
      nodes.map((b) => Math.hypot(a.x - b.x, a.y - b.y, (a.z ?? 0) - (b.z ?? 0)) <= range),
    );
    for (const via of nodes.keys()) {
      for (const row of joined) if (row[via]) joined[via].forEach((reached, to) => (row[to] ||= reached));
    }
    const outside = (root: number) => [...nodes.keys()].filter((node) => !joined[root][node]);
    const root = random.below(nodes.length);
    expect(cutOff(nodes, range, [root])).toEqual(outside(root));
    const other = random.below(nodes.length);
    expect(cutOff(nodes, range, [root, other])).toEqual(outside(root).filter((node) => !joined[other][node]));
    expect(cutOff(nodes, range)).toHaveLength(Math.min(...nodes.map((_, node) => outside(node).length)));
  }
});
