import { z } from "zod";
import type { OptionsOut } from "../../runtime/options.js";

const column = z.union([z.string().min(1), z.int().min(1)]);
const columnOrNone = z.union([...column.options, z.literal(false)]).optional();

/** How to read the file. */
export const readingOptions = {
  format: z
    .enum(["ids", "csv", "squid", "clf", "oracleGeneral"])
    .optional()
    .describe(
      "One id a line, columns with any delimiter, Squid's log, a web server's common or combined log, or libCacheSim's records; detected if absent.",
    ),
  columns: z
    .strictObject({
      id: column.optional(),
      time: columnOrNone,
      size: columnOrNone,
      client: columnOrNone,
      operation: columnOrNone,
    })
    .optional()
    .describe(
      "{ id, time, size, client, operation }, by name, by number from 1, or false; found by their names if absent.",
    ),
  operations: z
    .union([z.literal("all"), z.array(z.union([z.string(), z.number()])).min(1)])
    .optional()
    .describe("The operations or methods that are requests, as a list, or all; the reads if absent."),
  cutUrls: z
    .enum(["apart", "merge"])
    .optional()
    .describe(
      "Whether URLs whose queries Squid cut off are one content where they look alike; apart if absent.",
    ),
  header: z.boolean().optional().describe("Whether the first row names the columns; detected if absent."),
  delimiter: z.string().min(1).optional().describe("What separates the columns; detected if absent."),
  timeUnit: z
    .enum(["d", "h", "min", "s", "ms", "us", "ns"])
    .optional()
    .describe("The unit of the times; s if absent."),
};

export type Reading = OptionsOut<typeof readingOptions> & {
  /** The times are not wanted, so they need not be readable or in order. */
  readonly untimed: boolean;
};
