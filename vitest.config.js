import { defineConfig } from "vitest/config";
import { listSkipped } from "./test/support/list-skipped.js";

/** What `npm run test:quick` leaves out: files that need another tool, start many processes or run long searches. */
const SLOW = [
  "test/{boards,cli,package}/*.test.ts",
  "test/assembly/coverage/sleep.test.ts",
  "test/assembly/half-turn.test.ts",
  "test/assembly/movement/agreement.test.ts",
  "test/assembly/net/parsers.test.ts",
  "test/assembly/short-events.test.ts",
  "test/assembly/tracking/{handover,real-walkers,untold}.test.ts",
  "test/host/asconfig.test.ts",
  "test/io/read/hostile.test.ts",
  "test/io/station/mqtt{,-access,-outage}.test.ts",
  "test/plan/barrier/{papers,points,spacing}.test.ts",
  "test/plan/coverage/{monitor,static}.test.ts",
  "test/plan/tracking/paper.test.ts",
  "test/release/{boards,files,firmware,library,lists}.test.ts",
  "test/report/{live-page,page,pcap,whole}.test.ts",
  "test/sim/chip/**/*.test.ts",
  "test/sim/core/radio.test.ts",
  "test/sim/faults/{aftermath,checkers}.test.ts",
  "test/sim/gateways.test.ts",
  "test/sim/mains.test.ts",
  "test/sim/features/hostile.test.ts",
  "test/sim/live/{images,memory}.test.ts",
  "test/sim/schedule/images.test.ts",
  "test/station/live/custody.test.ts",
  "test/io/station/http.test.ts",
  "test/sweep/{faults,local,queue}.test.ts",
];

export default defineConfig(({ mode }) => ({
  test: {
    include: ["test/**/*.test.ts"],
    // Sharing modules between files saves a quarter of the quick run.
    ...(mode === "quick" && { exclude: SLOW, isolate: false }),
    reporters: [listSkipped, "default"],
    maxWorkers: "100%",
    // No test measures speed: these only stop a hang.
    testTimeout: 300_000,
    hookTimeout: 300_000,
  },
}));
