import type { Command } from "@commander-js/extra-typings";
import type { PingReply } from "../../daemon/ping.js";
import { RunError } from "../../runtime/errors.js";
import { fixed } from "../../runtime/text.js";
import { parseDurationMs } from "../../runtime/units.js";
import { flagValue, parseNumber, VIA, withFlagNames } from "../flags.js";
import { print, printJson } from "../output.js";
import { untilStopped } from "../signals.js";

function describe({ sequence, delayMs, hops, failure }: PingReply): string {
  if (failure) return `${sequence}: ${failure === "timeout" ? "no answer" : `refused (${failure})`}`;
  return `${sequence}: ${fixed(delayMs, 2)} ms, ${hops} ${hops === 1 ? "hop" : "hops"}`;
}

function summarize(delaysMs: readonly number[]): Record<"min" | "mean" | "max", number> {
  return {
    min: delaysMs.reduce((a, b) => Math.min(a, b)),
    mean: delaysMs.reduce((a, b) => a + b) / delaysMs.length,
    max: delaysMs.reduce((a, b) => Math.max(a, b)),
  };
}

export function addPing(program: Command): void {
  program
    .command("ping")
    .description("time round trips to the server of a prefix, or to a daemon")
    .argument("[prefix]", "what a server publishes; for / the daemon itself answers", "/")
    .option(...VIA)
    .option("-c, --count <n>", "4 by default")
    .option("--interval <duration>", "1s by default")
    .option("--timeout <duration>", "1s by default")
    .option("--json", "print JSON")
    .action(async (target, flags) => {
      const { DEFAULT_LISTEN } = await import("../../daemon/address.js");
      const { ping } = await import("../../daemon/ping.js");
      const { Name } = await import("../../packet/name.js");
      // `ping HOST:PORT` is what people type to reach a daemon.
      const isAddress = flags.via === undefined && /^[^/]*:\d+$/.test(target);
      const via = isAddress ? target : (flags.via ?? DEFAULT_LISTEN);
      const prefix = Name.from(isAddress ? "/" : target);
      const replies: PingReply[] = [];
      const options = {
        via,
        count: flagValue("--count", flags.count, parseNumber),
        intervalMs: flagValue("--interval", flags.interval, parseDurationMs),
        timeoutMs: flagValue("--timeout", flags.timeout, parseDurationMs),
        onReply(reply: PingReply) {
          replies.push(reply);
          if (!flags.json) print(describe(reply));
        },
      };
      const names = { count: "--count", intervalMs: "--interval", timeoutMs: "--timeout" };
      await untilStopped((signal) => withFlagNames(names, ping(prefix, { ...options, signal })));
      const delaysMs = replies.flatMap(({ delayMs }) => delayMs ?? []);
      const delayMs = delaysMs.length > 0 ? summarize(delaysMs) : null;
      const times = Object.entries(delayMs ?? {}).map(([key, ms]) => `, ${key} ${fixed(ms, 2)} ms`);
      if (flags.json)
        printJson({ prefix, via, sent: replies.length, answered: delaysMs.length, delayMs, replies });
      else print(`${replies.length} sent, ${delaysMs.length} answered${times.join("")}`);
      if (!delayMs) throw new RunError(`${prefix} cannot be reached via ${via}`);
    });
}
