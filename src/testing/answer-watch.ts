import type { EventOf } from "../emulator/events.js";
import type { Network } from "../emulator/network.js";
import type { Name } from "../packet/name.js";
import type { Violation } from "./violation.js";

interface Ledger {
  readonly consumer: string;
  readonly name: string;
  open: number;
  /** Interests sent for exactly this name, less Data received. */
  credit: number;
}

/** Watches a network's requests and packets for the invariant "answered once". */
export class AnswerWatch {
  /** Data that no Interest was owed. Requests that ended without Data, or have not ended, are in `unanswered`. */
  readonly surplus: Violation[] = [];
  private readonly failed: Violation[] = [];
  private readonly ledgers = new Map<string, Ledger>();
  /** Each of these is owed Data of any name below its own. */
  private readonly prefixInterests: { readonly consumer: string; readonly name: Name }[] = [];
  private cause: EventOf<"deliver"> | undefined = undefined;

  constructor(network: Network) {
    network.on("request", ({ consumer, name }) => {
      const key = `${name} ${consumer}`;
      const ledger = this.ledgers.get(key) ?? { consumer, name: name.uri, open: 0, credit: 0 };
      ledger.open++;
      this.ledgers.set(key, ledger);
    });
    network.on("outcome", ({ consumer, outcome }) => {
      const ledger = this.ledgers.get(`${outcome.name} ${consumer}`) as Ledger;
      ledger.open--;
      if (!outcome.data) this.failed.push(unanswered(ledger, `none (${outcome.failure})`));
    });
    network.on("transmit", (event) => this.onTransmit(event));
    network.on("deliver", (event) => this.onDeliver(event));
  }

  get unanswered(): Violation[] {
    const open = [...this.ledgers.values()].filter((ledger) => ledger.open > 0);
    return [...this.failed, ...open.map((ledger) => unanswered(ledger, "none yet"))];
  }

  private onTransmit({ from, packet, timeMs }: EventOf<"transmit">): void {
    if (packet.type === "interest") {
      const ledger = this.ledgers.get(`${packet.name} ${from}`);
      if (ledger && packet.canBePrefix) this.prefixInterests.push({ consumer: from, name: packet.name });
      else if (ledger) ledger.credit++;
    }
    // Nodes are synchronous, so what one sends at the instant of a delivery was caused by that delivery.
    const cause = this.cause?.to === from && this.cause.timeMs === timeMs ? this.cause.packet : undefined;
    if (
      packet.type === "data" &&
      cause?.type === "interest" &&
      cause.returnedflag &&
      cause.name.equals(packet.name)
    ) {
      const expected = "no answer to an Interest with returnedflag";
      this.surplus.push({
        invariant: "answered-once",
        router: from,
        name: packet.name.uri,
        expected,
        actual: "Data",
      });
    }
  }

  private onDeliver(event: EventOf<"deliver">): void {
    this.cause = event;
    const { to, packet } = event;
    if (packet.type !== "data") return;
    const ledger = this.ledgers.get(`${packet.name} ${to}`);
    if (ledger && ledger.credit > 0) {
      ledger.credit--;
      return;
    }
    const at = this.prefixInterests.findIndex(
      ({ consumer, name }) => consumer === to && name.isPrefixOf(packet.name),
    );
    if (at >= 0) this.prefixInterests.splice(at, 1);
    else if (ledger) this.surplus.push(unanswered(ledger, "another"));
  }
}

function unanswered({ consumer, name }: Ledger, actual: string): Violation {
  return { invariant: "answered-once", router: consumer, name, expected: "one Data", actual };
}
