import * as z from "zod";
import { simulatedBoards } from "../../host/board/spec.js";
import { fileForms } from "../scenario/values.js";

const number = z.number();
const positive = number.positive();
const fromZero = number.nonnegative();
const id = z.union([z.string().min(1), number]).transform(String);
const place = z.tuple([number, number, number.optional()]);
const polygon = z.union([z.array(z.tuple([number, number])).min(3), ...fileForms]);
const waypoint = z.tuple([fromZero, number, number, number.optional()]);
const span = z.tuple([fromZero, fromZero]);
const watched = { id, during: z.array(span).min(1).optional(), speed: positive.optional() };

const sensorType = z.strictObject({
  id,
  price: fromZero,
  range: z.union([positive, z.array(positive).min(1)]),
  height: number.optional(),
  battery: z
    .strictObject({
      life: positive,
      atRange: positive.optional(),
      exponent: fromZero.optional(),
      joules: positive.optional(),
    })
    .optional(),
  starts: z.array(fromZero).min(1).optional(),
  carriers: z.array(id).optional(),
  fixed: z.boolean().optional(),
});

const candidate = z.strictObject({
  id,
  price: fromZero,
  range: positive,
  at: place.optional(),
  carrier: id.optional(),
  active: span.optional(),
  joules: positive.optional(),
});

/** What the scenario needs to know and the design does not. */
const simulation = z.strictObject({
  noise: fromZero.optional(),
  period: number.min(0.001).max(60).optional(),
  radioRange: positive.optional(),
  // Not a folder, whose path would not hold where the scenario is written.
  board: z.enum(simulatedBoards()).optional(),
});

export const problemSchema = z.strictObject({
  version: z.literal(1),
  k: z.int().positive().optional(),
  duration: positive,
  interval: positive.optional(),
  pieceLength: positive,
  routes: z.array(z.strictObject({ ...watched, points: z.union([z.array(place).min(2), ...fileForms]) })).optional(),
  areas: z.array(z.strictObject({ ...watched, polygon, z: number.optional() })).optional(),
  obstacles: z.array(z.strictObject({ polygon, height: positive.optional() })).optional(),
  carriers: z.array(z.strictObject({ id, path: z.union([z.array(waypoint).min(1), ...fileForms]) })).optional(),
  types: z.array(sensorType).optional(),
  sites: z
    .strictObject({
      grid: positive.optional(),
      beside: z.strictObject({ spacing: positive, offsets: z.array(number).min(1) }).optional(),
      points: z.union([z.array(place), ...fileForms]).optional(),
    })
    .optional(),
  candidates: z.array(candidate).optional(),
  geometry: z
    .strictObject({ maxDilution: positive.optional(), enforce: z.boolean().optional(), perturb: fromZero.optional() })
    .optional(),
  gateway: place.optional(),
  gatewayPrice: fromZero.optional(),
  simulation: simulation.optional(),
});

export type WrittenProblem = z.output<typeof problemSchema>;
