import { describe } from "vitest";
import { ARM_GCC, testWith } from "../../support/tools.js";
import { linkCases } from "./link-cases.js";

describe("the serial line of an image", () => linkCases("images", testWith(ARM_GCC)));
