import type { Command } from "commander";
import { collect } from "./flags.js";

export function addBroadcastCommands(program: Command): void {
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
    .option("--key <file>", "sign with this Ed25519 private key, in PEM form")
    .option("--segment-size <bytes>", "1200 by default, and at most 8192")
    .option("--multicast-ttl <n>", "the IP TTL of multicast packets; 1 by default")
    .option("--mtu <bytes>", "the most bytes in a datagram; 1400 by default")
    .action(async (prefix, path, flags) =>
      (await import("./commands/broadcast.js")).broadcast(prefix, path, flags),
    );
}
