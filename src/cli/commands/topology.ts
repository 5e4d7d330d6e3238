import { readTopology } from "../../experiment/topology-file.js";
import { summarize } from "../../topology/graph.js";
import { print, printJson, printNotices, table } from "../output.js";

export function topology(file: string, flags: { json?: boolean }): void {
  const read = readTopology(file);
  const summary = summarize(read);
  printNotices(read.notices);
  if (flags.json) printJson(summary);
  else print(table(Object.entries(summary).map(([key, value]) => [key, String(value)])));
}
