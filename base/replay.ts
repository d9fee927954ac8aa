/** Values that the simulator's recorder and the report's page share. */

/** `off` is before a node's first power or outside its schedule; `asleep` is powered with the sensor off. */
export const NodeState = { off: 0, asleep: 1, sensing: 2, dead: 3 } as const;

/** From this time on, this value. */
export type Change = [t: number, value: number];
