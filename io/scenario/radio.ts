import * as z from "zod";
import { nonNegative, positive, share } from "./values.js";

export const frameFaults = {
  loss: share.describe("The chance that a receiver loses a frame"),
  duplicate: share.describe("The chance that a receiver gets a frame twice"),
  delay: nonNegative.max(3600).describe("Each reception is late by up to this many seconds"),
};

const always = {
  loss: frameFaults.loss.default(0),
  duplicate: frameFaults.duplicate.default(0),
  delay: frameFaults.delay.default(0),
};

const decibels = z.number().min(-200).max(200);

const fading = z
  .strictObject({
    db: nonNegative.max(30).describe("Standard deviation of each link's strength over time"),
    seconds: z.number().min(0.001).describe("The time in which its correlation falls to 1/e"),
  })
  .optional();

const receiver = {
  noiseFloor: decibels.default(-106.99).describe("dBm"),
  ccaThreshold: decibels.default(-96.58).describe("The channel is busy from this power, in dBm"),
  capture: nonNegative.optional().describe("A later frame this many dB stronger takes the receiver over"),
};

const channel = z.int().min(11).max(26).default(11);

type PathLossShape = Record<"txPower" | "lossAt1m" | "exponent" | "shadowing", z.ZodDefault<z.ZodNumber>> & {
  fading: typeof fading;
};

const pathLoss = (txPower: number, lossAt1m: number): PathLossShape => ({
  txPower: z.number().min(-100).max(40).default(txPower).describe("dBm"),
  lossAt1m: decibels.default(lossAt1m).describe("Path loss at one metre, in dB"),
  exponent: z.number().min(1).max(10).default(3).describe("Path-loss exponent"),
  shadowing: nonNegative.max(30).default(0).describe("Standard deviation of each link's fixed shadowing, in dB"),
  fading,
});

export const radio = z
  .discriminatedUnion("model", [
    z.strictObject({ model: z.literal("ideal"), ...always }),
    z.strictObject({ model: z.literal("disk"), range: positive.optional().describe("Metres"), ...always }),
    z.strictObject({
      model: z.literal("ieee802154").default("ieee802154"),
      ...pathLoss(0, 46.6777),
      ...receiver,
      channel: channel.describe("Used by boards only"),
      ...always,
    }),
    z.strictObject({
      model: z.literal("lora"),
      // Free space at 868 MHz.
      ...pathLoss(14, 31.2),
      spreadingFactor: z.int().min(7).max(12).default(7),
      bandwidth: z.number().min(62_500).max(500_000).default(125_000).describe("Hz"),
      codingRate: z.int().min(5).max(8).default(5).describe("5 means 4/5"),
      preamble: z.int().min(6).max(64).default(8).describe("Symbols"),
      dutyCycle: positive.max(1).default(0.01).describe("The share of any hour that a node may send for"),
      ...always,
    }),
    z.strictObject({
      model: z.literal("trace"),
      file: z.string().min(1).describe("A K7 file of measured links. Its node i is the scenario's i-th, from 0"),
      channel: channel.describe("The channel whose measurements are replayed"),
      ...receiver,
      ...always,
    }),
  ])
  .describe("The radio model");
