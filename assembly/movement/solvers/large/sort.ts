import { behind, Table } from "../memory";

@unmanaged
export class Keyed {
  key: f64;
  index: i32;
  /** Keeps the next key aligned. */
  unused: i32;
}

/** A stable merge sort of the first `count` items. The table must have room for as many again. */
export function sortByKey(items: Table<Keyed>, count: i32): Table<Keyed> {
  let spare = changetype<Table<Keyed>>(behind<Keyed>(changetype<usize>(items), count));
  for (let width = 1; width < count; width <<= 1) {
    for (let start = 0; start < count; start += 2 * width) {
      const middle = min(start + width, count);
      const end = min(middle + width, count);
      for (let out = start, left = start, right = middle; out < end; out++) {
        const takeLeft = right == end || (left < middle && items.at(left).key <= items.at(right).key);
        const item = items.at(takeLeft ? left++ : right++);
        spare.at(out).key = item.key;
        spare.at(out).index = item.index;
      }
    }
    const merged = spare;
    spare = items;
    items = merged;
  }
  return items;
}
