const MOST_LINES = 20;

/** Indented lines for the end of a message. The failure's details hold the whole list. */
export function listed(lines: readonly string[]): string {
  const more = lines.length > MOST_LINES ? [`and ${lines.length - MOST_LINES} more (--json lists all)`] : [];
  return [...lines.slice(0, MOST_LINES), ...more].map((line) => `\n  ${line}`).join("");
}
