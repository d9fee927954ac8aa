import Flatbush from "flatbush";

/**
 * The indices of the nodes that no chain of links, each at most `range` long, joins to one of `roots`. With no
 * root, those outside the largest group.
 */
export function cutOff(
  nodes: readonly { x: number; y: number; z?: number }[],
  range: number,
  roots: readonly number[] = [],
): number[] {
  if (range === Infinity) return [];
  const index = new Flatbush(nodes.length);
  for (const { x, y } of nodes) index.add(x, y);
  index.finish();
  const groupOf = new Int32Array(nodes.length).fill(-1);
  let largest = { first: 0, size: 0 };
  for (let first = 0; first < nodes.length; first++) {
    if (groupOf[first] >= 0) continue;
    groupOf[first] = first;
    const members = [first];
    for (const member of members) {
      const { x, y, z = 0 } = nodes[member];
      for (const other of index.search(x - range, y - range, x + range, y + range, (one) => groupOf[one] < 0)) {
        if (Math.hypot(nodes[other].x - x, nodes[other].y - y, (nodes[other].z ?? 0) - z) > range) continue;
        groupOf[other] = first;
        members.push(other);
      }
    }
    if (members.length > largest.size) largest = { first, size: members.length };
  }
  const kept = new Set(roots.length > 0 ? roots.map((root) => groupOf[root]) : [largest.first]);
  return nodes.flatMap((_, node) => (kept.has(groupOf[node]) ? [] : node));
}
