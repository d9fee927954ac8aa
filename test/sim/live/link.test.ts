import { describe, test } from "vitest";
import { linkCases } from "./link-cases.js";

describe.each(["instant", "model"] as const)("the serial line of a gateway at the level %s", (level) => {
  linkCases(level, test);
});
