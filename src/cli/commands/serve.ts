import type { Command } from "@commander-js/extra-typings";
import { messageOf } from "../../runtime/errors.js";
import { parseBytes, parseDurationMs } from "../../runtime/units.js";
import { collect, flagValue, LISTEN, MTU, SEGMENT_SIZE, SIGNING_KEY, withFlagNames } from "../flags.js";
import { plain, printNotices } from "../output.js";
import { untilStopped } from "../signals.js";

/** Any client can provoke a notice, so they come no more often than this. */
const NOTICE_GAP_MS = 10_000;

export function addServe(program: Command): void {
  program
    .command("serve")
    .description("publish a file as a prefix, or a folder's files below it")
    .argument("<prefix>")
    .argument("<path>")
    .option(...LISTEN, collect)
    .option(...SIGNING_KEY)
    .option(...SEGMENT_SIZE)
    .option("--freshness <duration>", "how long caches may name a version as the latest; 0 by default")
    .option("--hidden", "also publish names that start with a period")
    .option(...MTU)
    .action(async (prefix, path, flags) => {
      const { readKey } = await import("../../daemon/files/keys.js");
      const { serve } = await import("../../daemon/files/serve.js");
      const { Name } = await import("../../packet/name.js");
      let quietUntilMs = 0;
      await untilStopped(async (signal) => {
        const starting = serve(prefix, path, {
          listen: flags.listen,
          privateKey: flags.key === undefined ? undefined : readKey(flags.key, "private"),
          segmentBytes: flagValue("--segment-size", flags.segmentSize, parseBytes),
          freshnessMs: flagValue("--freshness", flags.freshness, parseDurationMs),
          hidden: flags.hidden,
          mtu: flagValue("--mtu", flags.mtu, parseBytes),
          signal,
          onError(error) {
            if (signal.aborted || performance.now() < quietUntilMs) return;
            quietUntilMs = performance.now() + NOTICE_GAP_MS;
            printNotices([messageOf(error)]);
          },
        });
        const names = { segmentBytes: "--segment-size", freshnessMs: "--freshness", mtu: "--mtu" };
        const { addresses } = await withFlagNames(names, starting);
        process.stderr.write(
          plain(`ready: serving ${path} as ${Name.from(prefix)} on ${addresses.join(" and ")}\n`),
        );
      });
    });
}
