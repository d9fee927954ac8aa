/** The cases of a schedule, on the hosts that need no compiler. */
import { describe } from "vitest";
import { EMULATED_BOARDS } from "../../bench/board-sites.js";
import { testCases } from "./suite.js";

/** The clocks wrap in the course of the first cases. */
const UNTIL_WRAP_US = 2 ** 32 - 700_000;

describe("instant nodes", () => testCases({}));
describe("instant nodes whose clocks wrap", () => testCases({ waitUs: UNTIL_WRAP_US }));
describe.each(EMULATED_BOARDS)("the model of $name with $runtime", (board) => testCases({ board }));
describe("a modelled board whose clock wraps", () => testCases({ board: "microbit", waitUs: UNTIL_WRAP_US }));
