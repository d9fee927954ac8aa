/** CPU seconds, which other work on the machine disturbs less than it does the wall clock. */
export function cpuSeconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

export function timed<T>(work: () => T): { seconds: number; value: T } {
  const start = cpuSeconds();
  const value = work();
  return { seconds: cpuSeconds() - start, value };
}

/** Prints a figure beside its target. A miss makes the benchmark exit 1. */
export function target(name: string, value: number, relation: "<=" | ">=", bound: number): void {
  const met = relation === "<=" ? value <= bound : value >= bound;
  console.log(`${met ? "met   " : "MISSED"} ${name}: ${Number(value.toPrecision(4))} (target ${relation} ${bound})`);
  if (!met) process.exitCode = 1;
}
