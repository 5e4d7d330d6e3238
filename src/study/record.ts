import { existsSync, readFileSync } from "node:fs";
import { z } from "zod";
import type { Measurement } from "./task.js";

const figure = z.number().nullable();
const figures = z.record(z.string(), figure);
const rows = z.array(z.object({}));

/** What every release has saved of a run, and so what tables and charts may rely on. */
const schema = z.object({
  study: z.string(),
  run: z.int(),
  crumbnet: z.string(),
  madeBy: z
    .object({ code: z.string(), node: z.string(), packages: z.record(z.string(), z.string()) })
    .optional(),
  result: z.object({
    strategy: z.string(),
    options: z.object({}),
    seed: z.number(),
    requests: z.number(),
    satisfied: z.number(),
    hitRatio: figure,
    meanDelayMs: figure,
    meanHops: figure,
    retransmissions: z.number(),
    delayMs: figures,
    originLoad: z.number(),
    packets: figures,
    bytes: figures,
    packetsPerRequest: figure,
    controlPerRequest: figure,
    drops: figures,
    nodes: rows,
    details: figures,
    notices: z.array(z.string()),
  }),
  delayPercentilesMs: z.array(z.number()),
});

/** What a run's file holds. `run` counts from 1. */
type RunRecord = Measurement & { readonly study: string; readonly run: number };

/** Undefined unless the file is there and whole. */
export function readRecord(file: string): RunRecord | undefined {
  // A large study may lack nearly all, and an exception for each would take seconds.
  if (!existsSync(file)) return undefined;
  try {
    const record: unknown = JSON.parse(readFileSync(file, "utf8"));
    return schema.safeParse(record).success ? (record as RunRecord) : undefined;
  } catch {
    return undefined;
  }
}
