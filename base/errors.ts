/** Bad input: the command line exits 2. The message names the file, the line or key, and the cause. */
export class InputError extends Error {
  override readonly name: string = "InputError";
}

/** A sound question with no answer, or a failed check: the command line exits 1. */
export class Failure extends Error {
  override readonly name: string = "Failure";

  /** `details` is what `--json` prints beside the message. */
  constructor(
    message: string,
    readonly details: Record<string, unknown> = {},
  ) {
    super(message);
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
