import type { Alarm } from "../runtime/clock.js";
import { Pit } from "./pit.js";
import type { PitEntry } from "./pit-entry.js";
import { Queue, type Queued } from "./queue.js";

/** What one face holds, oldest first. */
class Account<Face> extends Queue<Charge<Face>> {
  size = 0;

  constructor(readonly face: Face) {
    super();
  }
}

/** A Map or a Set of entries would do, but slows a daemon by about 8%. */
class Charge<Face> implements Queued<Charge<Face>> {
  older: Charge<Face> | undefined = undefined;
  newer: Charge<Face> | undefined = undefined;

  constructor(
    readonly entry: PitEntry<Face>,
    readonly account: Account<Face>,
  ) {}
}

type Charged<Face> = PitEntry<Face> & { charge?: Charge<Face> | undefined };

/** A PIT that no sender can take for itself. Each entry is charged to the face that opened it. */
export class SharedPit<Face extends { readonly trusted: boolean }> extends Pit<Face> {
  private readonly accounts = new Map<Face, Account<Face>>();
  private readonly mostPerFace: number;
  private heldByUntrusted = 0;

  constructor(capacity: number, alarm: Pick<Alarm, "set" | "clear">, share: number) {
    super(capacity, alarm);
    this.mostPerFace = Math.max(1, Math.floor(capacity * share));
  }

  override keep(entry: Charged<Face>): boolean {
    if (entry.listed) return super.keep(entry);
    const { face } = entry;
    const account = this.accounts.get(face) ?? new Account(face);
    if (account.size >= this.mostPerFace || !super.keep(entry)) return false;
    if (account.size++ === 0) this.accounts.set(face, account);
    entry.charge = new Charge(entry, account);
    account.add(entry.charge);
    if (!face.trusted) this.heldByUntrusted++;
    return true;
  }

  override remove(entry: Charged<Face>): void {
    super.remove(entry);
    const { charge } = entry;
    if (charge === undefined) return;
    const { account } = charge;
    entry.charge = undefined;
    account.remove(charge);
    if (--account.size === 0) this.accounts.delete(account.face);
    if (!account.face.trusted) this.heldByUntrusted--;
  }

  /**
   * A sender gets a new face with each port that it uses, so a limit for each face is not enough. In a full
   * table the greediest face gives up its oldest entry, and against a trusted face all untrusted ones count as one.
   */
  makesWayFor(face: Face): PitEntry<Face> | undefined {
    if (this.size < this.capacity || this.heldBy(face) >= this.mostPerFace) return undefined;
    const [trusted, untrusted] = [this.greediest(true), this.greediest(false)];
    const mostTrusted = trusted?.size ?? 0;
    const afterwards = this.heldBy(face) + 1;
    let from: Account<Face> | undefined;
    if (!face.trusted) {
      if (mostTrusted > this.heldByUntrusted + 1) from = trusted;
      else if ((untrusted?.size ?? 0) > afterwards) from = untrusted;
    } else if (Math.max(mostTrusted, this.heldByUntrusted) > afterwards)
      from = mostTrusted > this.heldByUntrusted ? trusted : untrusted;
    return from?.oldest?.entry;
  }

  private heldBy(face: Face): number {
    return this.accounts.get(face)?.size ?? 0;
  }

  private greediest(trusted: boolean): Account<Face> | undefined {
    let found: Account<Face> | undefined;
    for (const account of this.accounts.values())
      if (account.face.trusted === trusted && account.size > (found?.size ?? 0)) found = account;
    return found;
  }
}
