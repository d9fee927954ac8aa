import { REMEMBERED_SECONDS } from "../network/inbox.js";
import { leadOf } from "../network/sequences.js";
import type { HeardReport } from "./heard.js";

/** A node's newest word on one target. */
interface Word {
  held: boolean;
  received: number;
  /** The number of the node's highest report since, and how many numbers that is after the word's own. */
  highest: number | undefined;
  lead: number;
  /** How many of those have not come, and since when any has been missing. */
  missing: number;
  missingSince: number;
}

/** A report that has not come after this long is taken to be lost. */
const LOST_SECONDS = 60;

/** Which nodes say that they hold which targets. A node says so only once, so the release of a hold must not be missed. */
export class Holds {
  /** By node, and then by target. */
  private readonly words = new Map<string, Map<string, Word>>();

  /** `sequence` is absent for a hold from before a restart, if the number of the node's last report is not known. */
  note(node: string, target: string, held: boolean, sequence: number | undefined, now: number): void {
    const ofNode = this.words.get(node) ?? new Map<string, Word>();
    const word = { held, received: now, highest: sequence, lead: 0, missing: 0, missingSince: now };
    this.words.set(node, ofNode.set(target, word));
  }

  /** Takes every report. */
  hear(report: HeardReport): void {
    const { node, sequence, received } = report;
    for (const word of this.words.get(node)?.values() ?? []) follow(word, sequence, received);
    if (report.report !== "hold" && report.report !== "release") return;
    const word = this.words.get(node)?.get(report.target);
    // After a repair, an older word can come later.
    if (!word || isAfter(word, sequence)) this.note(node, report.target, report.report === "hold", sequence, received);
  }

  holdersOf(target: string): string[] {
    const holders: string[] = [];
    for (const [node, ofNode] of this.words) if (ofNode.get(target)?.held) holders.push(node);
    return holders;
  }

  heldTargets(): Set<string> {
    return new Set(
      [...this.words.values()].flatMap((ofNode) => [...ofNode].flatMap(([id, { held }]) => (held ? [id] : []))),
    );
  }

  /** The node has rebooted, so no release will come. */
  forget(node: string): void {
    this.words.delete(node);
  }

  /** Gives up a hold if a later report of its node was lost, which may have been the release, and `isQuiet(target)`. */
  review(isQuiet: (target: string) => boolean, now: number): void {
    for (const [node, ofNode] of this.words) {
      for (const [target, { held, received, missing, missingSince }] of ofNode) {
        const isDoubtful = missing > 0 && now - missingSince > LOST_SECONDS && isQuiet(target);
        if (held ? isDoubtful : now - received > REMEMBERED_SECONDS) ofNode.delete(target);
      }
      if (ofNode.size === 0) this.words.delete(node);
    }
  }
}

const isAfter = ({ highest, lead }: Word, sequence: number): boolean =>
  lead + leadOf(sequence, highest ?? sequence) > 0;

function follow(word: Word, sequence: number, now: number): void {
  word.highest ??= sequence - 1;
  if (!isAfter(word, sequence)) return;
  const step = leadOf(sequence, word.highest);
  if (word.missing === 0) word.missingSince = now;
  word.missing += Math.max(step, 0) - 1;
  if (step > 0) [word.highest, word.lead] = [sequence, word.lead + step];
}
