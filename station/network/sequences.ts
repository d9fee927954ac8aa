/** A node begins at a random number when it boots, so a jump of more than this is taken for a reboot. */
const LONGEST_JUMP = 512;

/** How far one 16-bit sequence number is ahead of another; negative if it is behind. */
export const leadOf = (sequence: number, other: number): number => ((sequence - other) << 16) >> 16;

/** Follows the numbers of each node's reports, to tell how many have not come and when it has rebooted. */
export class Sequences {
  missing = 0;
  /** By node: its highest number, and how far below that its lowest is. */
  private readonly runs = new Map<string, { highest: number; span: number }>();

  /** Takes a report that is no copy. Returns whether the node has rebooted since its last. */
  hear(node: string, sequence: number): boolean {
    const run = this.runs.get(node);
    const lead = run ? leadOf(sequence, run.highest) : Infinity;
    if (!run || Math.abs(lead) > LONGEST_JUMP) {
      this.runs.set(node, { highest: sequence, span: 0 });
      return run !== undefined;
    }
    const growth = lead > 0 ? lead : Math.max(0, -lead - run.span);
    if (lead > 0) run.highest = sequence;
    run.span += growth;
    this.missing = Math.max(0, this.missing + growth - 1);
    return false;
  }
}
