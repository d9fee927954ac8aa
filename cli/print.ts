export interface JsonOption {
  json?: boolean;
}

/** Prints a command's answer: the JSON value, or the readable summary. */
export function printAnswer(options: JsonOption, value: unknown, summary: () => string): void {
  process.stdout.write(`${options.json ? JSON.stringify(value) : summary()}\n`);
}

const MOST_WARNINGS_KEPT = 100;

/** The first warnings of this process, which a report repeats. */
export const warnings: string[] = [];

export function warn(message: string): void {
  if (warnings.length < MOST_WARNINGS_KEPT) warnings.push(message);
  console.error(`warning: ${message}`);
}

/** Rows as aligned columns. */
export function columns(rows: readonly (readonly (string | number)[])[]): string {
  const widths: number[] = [];
  for (const row of rows) row.forEach((cell, i) => (widths[i] = Math.max(widths[i] ?? 0, String(cell).length)));
  return rows
    .map((row) =>
      row
        .map((cell, i) => String(cell).padEnd(widths[i]))
        .join("  ")
        .trimEnd(),
    )
    .join("\n");
}

/** A figure to four significant digits, or to the unit if it has more. */
export function figure(value: number): string {
  return String(Math.abs(value) >= 1e4 ? Math.round(value) : Number(value.toPrecision(4)));
}

export function percent(share: number): string {
  return `${(100 * share).toFixed(2)}%`;
}
