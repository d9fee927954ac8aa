import { expect } from "vitest";
import { comparisonOn, filesOf, ratiosOf, REAL_WALKERS } from "../../support/real-walkers.js";
import { testWithData } from "../../support/tools.js";

for (const [name, walk] of Object.entries(REAL_WALKERS)) {
  testWithData(...filesOf(walk))(`${name}: \`predictive\` beats \`nearest\` and is within 1.1 of the optimum`, () => {
    const { predictive, nearest } = ratiosOf(comparisonOn(walk, { seed: 1 }));
    expect(predictive).toBeLessThanOrEqual(Math.min(nearest, 1.1));
  });
}
