import type { Face } from "../../../forwarder/face.js";
import type { Pending } from "../../../forwarder/router.js";
import { Name } from "../../../packet/name.js";
import { asCached, type Data, type Interest, makeInterest, payloadBytes } from "../../../packet/packets.js";
import { type Relations, relationsOf } from "./fields.js";
import { hostOf, noteOf, type Path, type PushOptions, type WebRouter } from "./peer.js";
import { pushOver } from "./relay.js";

interface Item {
  readonly uri: string;
  readonly links: number;
}

/** The lists came off the wire, so a name in one may be no name. */
function nameOf(uri: string): Name | undefined {
  try {
    return Name.from(uri);
  } catch {
    return undefined;
  }
}

/**
 * What a holder sends after a page, one file at a time: first what the page needs, then what it leads to.
 * A file's own parts and embedded objects go as far as it does, since their correlation with it is 1.
 */
class Push {
  /** The next to go is the last. */
  private readonly stack: Item[] = [];

  constructor(
    private readonly router: WebRouter,
    private readonly options: PushOptions,
    private readonly path: Path,
    private readonly face: Face,
    private readonly request: Interest,
  ) {}

  start(relations: Relations): void {
    const { hops } = this.router.fields(this.request);
    // The paper's equation: TTL = Hops × correlation.
    this.add(relations.similar, Math.floor(hops * this.options.similar));
    this.add(relations.linked, Math.floor(hops * this.options.linked));
    this.addNeeds(relations, hops);
    this.advance();
  }

  private get id(): number {
    return this.router.fields(this.request).path;
  }

  private add(uris: readonly string[], links: number): void {
    if (links > 0) for (const uri of uris.toReversed()) this.stack.push({ uri, links });
  }

  private addNeeds({ embedded, parts, partCount }: Relations, links: number): void {
    const length = Math.min(partCount, this.options.pushPackets);
    this.add([...Array.from({ length }, (_, i) => `${parts}/seg=${i}`), ...embedded], links);
  }

  private advance(): void {
    const { router, path, stack } = this;
    while (stack.length > 0 && path.pushedPackets < this.options.pushPackets) {
      const { uri, links } = stack.pop() as Item;
      const name = nameOf(uri);
      if (!name || !router.governs(name) || router.state.wasSent(this.id, name)) continue;
      const copy = router.store.lookup(makeInterest(name, { mustBeFresh: this.request.mustBeFresh }));
      if (copy) {
        path.pushedPackets++;
        router.state.keeper.served?.(name);
        this.send(asCached(copy.data), relationsOf(router.fields(copy.data)), links);
      } else if (this.askHost(name, links)) return;
    }
  }

  /** Saved content lies outside the forwarder, which has to ask for it like anyone else. */
  private askHost(name: Name, links: number): boolean {
    const { router } = this;
    const host = hostOf(router, name);
    const pending = host && router.request(name);
    if (!host || !pending) return false;
    this.path.pushedPackets++;
    noteOf(pending).pushes.push((data) => {
      if (data) this.send(data, relationsOf(router.fields(data)), links);
      this.advance();
    });
    if (!pending.outRecord(host)) router.forwardTo(pending, host);
    return true;
  }

  private send(data: Data, relations: Relations, links: number): void {
    const bytes = this.path.pushedBytes + payloadBytes(data);
    if (bytes > this.options.pushBytes) return;
    this.path.pushedBytes = bytes;
    pushOver(this.router, { path: this.id, face: this.face, links }, data, relations);
    this.addNeeds(relations, links);
  }
}

/** Starts a push towards each requester that this peer has just served as the holder. */
export function pushRelated(router: WebRouter, served: Pending["inRecords"], relations: Relations): void {
  const { push } = router.state;
  if (!push) return;
  for (const { face, interest } of served) {
    const path = router.state.path(router.fields(interest).path);
    if (path?.back === face) new Push(router, push, path, face, interest).start(relations);
  }
}
