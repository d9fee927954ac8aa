// The paper's Table 1. Both columns are means of 20 random sets, so they differ by chance.
import { meanOrderings, TABLE_1 } from "../plan/barrier/orderings.js";
import { target } from "./measure.js";

for (const [count, printed] of TABLE_1) {
  const mean = meanOrderings(count);
  target(`n = ${count}: ${mean} orderings against ${printed}, apart by`, Math.abs(mean / printed - 1), "<=", 0.2);
}
