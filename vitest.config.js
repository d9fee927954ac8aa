import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    maxWorkers: "100%",
    // No test measures speed: these only stop a hang.
    testTimeout: 300_000,
    hookTimeout: 300_000,
  },
});
