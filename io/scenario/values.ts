// The kinds of value that several parts of a scenario share.
import * as z from "zod";
import { readOptionsShape } from "../read/options-shape.js";

const TEN_YEARS = 315_576_000;

export const positive = z.number().positive();
export const nonNegative = z.number().nonnegative();
export const share = z.number().min(0).max(1);
export const seconds = nonNegative.max(TEN_YEARS);
export const point = z.tuple([z.number(), z.number()]);

/** `kill: 7` and `kill: "7"` name the same node. */
export const id = z.union([z.string().min(1), z.number()]).transform(String);

export const path = z
  .array(z.tuple([z.number(), z.number(), z.number(), z.number().optional()]))
  .min(1)
  .describe("Waypoints [t, x, y] or [t, x, y, z]")
  .transform((waypoints) => waypoints.toSorted((a, b) => a[0] - b[0]))
  .refine((waypoints) => waypoints.every(([t], i) => t !== waypoints[i - 1]?.[0]), "two waypoints have the same time");

/** A file's path, alone or with the options for reading it. */
export const fileForms = [z.string().min(1), z.strictObject({ file: z.string().min(1), ...readOptionsShape })] as const;
export type FileReference = z.output<(typeof fileForms)[number]>;
