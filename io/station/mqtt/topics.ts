import { createHash } from "node:crypto";

/** MQTT's own signs, the escape sign, and what brokers refuse: controls, lone surrogates and non-characters. */
const UNFIT_FOR_TOPIC = /[/+#%\p{Cc}\p{Cs}\p{Noncharacter_Code_Point}]/gu;
const UNFIT_FOR_ID = /[^A-Za-z0-9-]/gu;
/** A broker closes the connection at a topic that is too long, which would keep every other topic from it too. */
const LONGEST_NAME_BYTES = 1024;

/** UTF-8, but a lone surrogate gets bytes of its own, where Node would give them all those of U+FFFD. */
function bytesOf(character: string): number[] {
  if (!/\p{Cs}/u.test(character)) return [...Buffer.from(character)];
  const unit = character.charCodeAt(0);
  return [0xe0 | (unit >> 12), 0x80 | ((unit >> 6) & 0x3f), 0x80 | (unit & 0x3f)];
}

function escaped(name: string, unfit: RegExp, sign: string): string {
  const hex = (byte: number): string => sign + byte.toString(16).toUpperCase().padStart(2, "0");
  const text = name.replace(unfit, (character) => bytesOf(character).map(hex).join(""));
  if (Buffer.byteLength(text) <= LONGEST_NAME_BYTES) return text;
  // No escaped name has a lower-case letter after the sign.
  return `${sign}sha256-${createHash("sha256").update(text).digest("hex")}`;
}

/** A name as one level of a topic. No two names give the same. */
export const topicLevel = (name: string): string => escaped(name, UNFIT_FOR_TOPIC, "%");

/** Names as one id in Home Assistant's alphabet. No two lists give the same, as no escaped name ends in `_`. */
export const discoveryId = (...names: string[]): string =>
  names.map((name) => escaped(name, UNFIT_FOR_ID, "_")).join("__");

/** For filters whose only wildcard is `+`. */
export function matches(filter: string, topic: string): boolean {
  const [wanted, levels] = [filter.split("/"), topic.split("/")];
  return wanted.length === levels.length && wanted.every((level, i) => level === "+" || level === levels[i]);
}

/** The fewest first, as a broker may cut a long list of retained messages short. */
export const SUBJECTS = ["gateway", "target", "node"] as const;
export type Subject = (typeof SUBJECTS)[number];

export const ONLINE = "online";
export const OFFLINE = "offline";

/** The topics of one site. */
export class Topics {
  readonly status: string;
  readonly state: string;
  readonly alert: string;
  private readonly root: string;

  constructor(site: string) {
    this.root = `picket/${topicLevel(site)}`;
    this.status = `${this.root}/status`;
    this.state = `${this.root}/state`;
    this.alert = `${this.root}/alert`;
  }

  of(subject: Subject, id: string): string {
    return `${this.root}/${subject}/${topicLevel(id)}`;
  }

  every(subject: Subject): string {
    return `${this.root}/${subject}/+`;
  }
}
