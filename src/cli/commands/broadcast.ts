import type { Command } from "@commander-js/extra-typings";
import { parseBytes, parseDurationMs } from "../../runtime/units.js";
import { collect, flagValue, MTU, parseNumber, SEGMENT_SIZE, SIGNING_KEY, withFlagNames } from "../flags.js";
import { plain } from "../output.js";
import { untilStopped } from "../signals.js";

const FLAG_NAMES = {
  slotMs: "--slot",
  seed: "--seed",
  segmentBytes: "--segment-size",
  multicastTtl: "--multicast-ttl",
  mtu: "--mtu",
};

export function addBroadcast(program: Command): void {
  program
    .command("broadcast")
    .description("send a file, or a folder's files, to daemons in a repeating programme")
    .argument("<prefix>")
    .argument("<path>")
    .requiredOption("--to <host:port>", "a subscribing daemon, or a multicast group (repeatable)", collect)
    .option(
      "--listen <host:port>",
      "its own address, which the daemons have a face to; 127.0.0.1:6364 by default",
    )
    .option("--slot <duration>", "how long each segment is on air; 100ms by default")
    .option("--programme <file>", "broadcast disks, or the order of the files; flat by default")
    .option("--seed <n>", "decides the order of a flat programme; 1 by default")
    .option(...SIGNING_KEY)
    .option(...SEGMENT_SIZE)
    .option("--multicast-ttl <n>", "the IP TTL of multicast packets; 1 by default")
    .option(...MTU)
    .action(async (prefix, path, flags) => {
      const { broadcast } = await import("../../daemon/broadcast/broadcast.js");
      const { readKey } = await import("../../daemon/files/keys.js");
      await untilStopped(async (signal) => {
        const starting = broadcast(prefix, path, {
          to: flags.to,
          listen: flags.listen,
          slotMs: flagValue("--slot", flags.slot, parseDurationMs),
          programme: flags.programme,
          seed: flagValue("--seed", flags.seed, parseNumber),
          privateKey: flags.key === undefined ? undefined : readKey(flags.key, "private"),
          segmentBytes: flagValue("--segment-size", flags.segmentSize, parseBytes),
          multicastTtl: flagValue("--multicast-ttl", flags.multicastTtl, parseNumber),
          mtu: flagValue("--mtu", flags.mtu, parseBytes),
          signal,
        });
        const { address, programme } = await withFlagNames(FLAG_NAMES, starting);
        const cycle = `${programme.items.length} items in a cycle of ${(programme.cycleSlots * programme.slotMs) / 1000} s`;
        process.stderr.write(
          plain(`ready: broadcasting ${path} as ${programme.prefix}, ${cycle}, from ${address}\n`),
        );
      });
    });
}
