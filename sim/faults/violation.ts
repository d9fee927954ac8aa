export type Checker =
  "trap" | "memory" | "energy" | "hostile" | "tracking" | "coverage" | "barrier" | "gateway" | "aftermath";

/** Thrown by a checker, which ends the run. */
export class Violation extends Error {
  constructor(
    readonly checker: Checker,
    message: string,
  ) {
    super(message);
  }
}
