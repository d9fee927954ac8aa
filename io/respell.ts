// Forgives what programs do to a document when they save it again: numbers in quotes, words in another case, and
// no-break spaces around keys. The schema's complaints say where, so text that is meant as text is never touched.
import type { z } from "zod";

type Issue = z.core.$ZodIssue;
type Tree = Record<PropertyKey, unknown>;

const DECIMAL = /^\s*[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?\s*$/i;

const isTree = (value: unknown): value is Tree => typeof value === "object" && value !== null;

function respelt(text: string, issue: Issue): unknown {
  if (issue.code === "invalid_type") {
    if (issue.expected === "boolean") return { true: true, false: false }[text.trim().toLowerCase()];
    return /^(number|int)$/.test(issue.expected) && DECIMAL.test(text) ? Number(text) : undefined;
  }
  const allowed = issue.code === "invalid_value" ? issue.values : "options" in issue ? issue.options : [];
  return allowed?.find((value) => String(value).toLowerCase() === text.trim().toLowerCase());
}

/** Mends `root` in place. Returns whether anything changed. */
export function respell(root: unknown, issues: readonly Issue[], under: PropertyKey[] = []): boolean {
  let changed = false;
  for (const issue of issues) {
    const path = [...under, ...issue.path];
    const at = (steps: PropertyKey[]): unknown =>
      steps.reduce((tree, step) => (isTree(tree) ? tree[step] : undefined), root);
    const [parent, value] = [at(path.slice(0, -1)), at(path)];
    if (issue.code === "invalid_union") for (const form of issue.errors) changed = respell(root, form, path) || changed;
    if (issue.code === "unrecognized_keys" && isTree(value)) {
      for (const key of issue.keys.filter((key) => Object.hasOwn(value, key) && !(key.trim() in value))) {
        value[key.trim()] = value[key];
        changed = delete value[key];
      }
    }
    const meant = typeof value === "string" ? respelt(value, issue) : undefined;
    if (meant === undefined || meant === value || path.length === 0 || !isTree(parent)) continue;
    parent[path[path.length - 1]] = meant;
    changed = true;
  }
  return changed;
}
