/** The cases of a schedule, on the C core and the radio's driver. */
import { describe } from "vitest";
import { EMULATED_BOARDS } from "../../bench/board-sites.js";
import { ARM_GCC, testWith } from "../../support/tools.js";
import { testCases } from "./suite.js";

describe.each(EMULATED_BOARDS)("images of $name with $runtime", (board) => {
  testCases({ board, images: true }, testWith(ARM_GCC));
});
