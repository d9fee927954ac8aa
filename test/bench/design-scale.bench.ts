/** A generated town at a tenth of full size and at full size, with the dilution only reported and then enforced. */
import { designNetwork } from "../../plan/design/index.js";
import { generatedSite } from "./design-site.js";
import { cpuSeconds, target } from "./measure.js";

async function run(blocks: number, enforce: boolean) {
  const start = cpuSeconds();
  const design = await designNetwork({ ...generatedSite(blocks, blocks), geometry: { enforce } });
  const seconds = cpuSeconds() - start;
  const { elements, candidateCount, cost, lowerBound, geometry } = design;
  const gap = 100 * (cost / lowerBound - 1);
  console.log(
    `${elements.length} piece-intervals, ${candidateCount} candidates: cost ${cost}, ${gap.toFixed(1)}% over ` +
      `${lowerBound}, ${geometry!.over} over the dilution bound, ${seconds.toFixed(1)} s`,
  );
  return { design, seconds, gap };
}

// Loading HiGHS and warming up the compiler would otherwise be charged to the small site.
await designNetwork(generatedSite(2, 2));
for (const enforce of [false, true]) {
  console.log(enforce ? "dilution enforced" : "dilution reported");
  const [tenth, full] = [await run(5, enforce), await run(17, enforce)];
  console.log(`ten times the size takes ${(full.seconds / tenth.seconds).toFixed(1)} times as long`);
  target("piece-intervals", full.design.elements.length, ">=", 20_000);
  target("candidates", full.design.candidateCount, ">=", 10_000);
  target("% over the lower bound", full.gap, "<=", 10);
}
target("peak memory, MiB", process.resourceUsage().maxRSS / 1024, "<=", 2048);
