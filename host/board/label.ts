/** A line of text in each chip's image, by which `picket flash` knows what it has been given. */

export interface Label {
  board: string;
  runtime: string;
  moduleCrc: number;
}

export function labelText({ board, runtime, moduleCrc }: Label): string {
  return `picket-image 1 ${board} ${runtime} ${moduleCrc};`;
}

export function findLabel(bytes: Uint8Array): Label | undefined {
  const found = /picket-image 1 ([\w.-]+) (\w+) (\d+);/.exec(Buffer.from(bytes).toString("latin1"));
  return found ? { board: found[1], runtime: found[2], moduleCrc: Number(found[3]) } : undefined;
}
