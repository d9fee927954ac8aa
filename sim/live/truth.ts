// What passes between a rehearsal's world and the person at the page. None of it reaches the station.

/** Where things truly are, in metres. */
export interface Truth {
  nodes: { id: string; x: number; y: number; alive: boolean }[];
  /** Those that are on the site now. */
  targets: { id: string; x: number; y: number }[];
  /** The ids of the others, whose tracks have ended or not yet begun. A move brings one onto the site. */
  absent?: string[];
}

export type Intervention =
  /** Puts it there, where it stays. A node is not told that it was moved. */
  | { action: "move"; target: string; x: number; y: number }
  | { action: "move"; node: string; x: number; y: number }
  /** A reboot also brings a killed node back. */
  | { action: "kill" | "reboot"; node: string };
