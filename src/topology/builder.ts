import { DEFAULT_DELAY_MS, type LinkProperties, override, PLAIN_LINK } from "../link/properties.js";
import { InputError, quote, unknownName } from "../runtime/errors.js";
import { extend } from "../runtime/extend.js";
import { counted, isUndecoded, refuseUndecoded } from "../runtime/text.js";
import { withMetric } from "./metric.js";
import { checkSize, type RouterMap, type TopologyLink, type TopologyNode } from "./topology.js";

export type LinkDetails = Partial<LinkProperties> & { readonly metric?: number };

/** Gathers a map from a file or a drawing. It drops self-loops, merges parallel links, and says so. */
export class MapBuilder {
  private readonly nodes = new Map<string, TopologyNode>();
  private readonly links = new Map<string, { link: TopologyLink; mirrored: boolean }>();
  private readonly notices = new Set<string>();
  private selfLoops = 0;
  private parallel = 0;
  private lopsided = 0;
  private withoutDelay = 0;
  private metric: "delay" | undefined = undefined;

  /** `forced` properties replace those of every link. */
  constructor(private readonly forced: LinkDetails = {}) {}

  has(id: string): boolean {
    return this.nodes.has(id);
  }

  addNode(node: TopologyNode): void {
    refuseUndecoded(node.id);
    if (this.nodes.has(node.id)) throw new InputError(`node ${quote(node.id)} is declared twice`);
    checkSize(this.nodes.size + 1, 0);
    if (isUndecoded(node.label ?? ""))
      this.notice("some labels are garbled; save the file as UTF-8 to mend them");
    this.nodes.set(node.id, node);
  }

  /** The first link between two nodes stands. Where records are `directed`, `b a` after `a b` is that link again. */
  addLink(a: string, b: string, details: LinkDetails = {}, { directed = true } = {}): void {
    for (const id of [a, b]) {
      if (!this.nodes.has(id)) throw new InputError(unknownName("node", id, this.nodes.keys()));
    }
    if (a === b) {
      this.selfLoops++;
      return;
    }
    const link = override(override(extend(PLAIN_LINK, { metric: 1, a, b }), details), this.forced);
    const key = JSON.stringify(a < b ? [a, b] : [b, a]);
    const first = this.links.get(key);
    if (!first) {
      checkSize(0, this.links.size + 1);
      this.links.set(key, { link, mirrored: false });
      if (details.delayMs === undefined && this.forced.delayMs === undefined) this.withoutDelay++;
    } else if (directed && !first.mirrored && first.link.a === b) {
      first.mirrored = true;
      if (JSON.stringify({ ...link, a: b, b: a }) !== JSON.stringify(first.link)) this.lopsided++;
    } else this.parallel++;
  }

  /** For the formats whose own tools route so. */
  routeByDelay(): void {
    this.metric = "delay";
  }

  notice(text: string): void {
    this.notices.add(text);
  }

  build(): RouterMap {
    if (this.nodes.size === 0) throw new InputError("has no nodes");
    const notices = [...this.notices];
    if (this.selfLoops > 0) notices.push(`left out ${counted(this.selfLoops, "self-loop")}`);
    if (this.parallel > 0)
      notices.push(`merged ${counted(this.parallel, "parallel link")}; the first of each pair stands`);
    if (this.lopsided > 0)
      notices.push(
        `took the first direction's values for ${counted(this.lopsided, "link")} whose directions differ`,
      );
    if (this.withoutDelay > 0) {
      notices.push(`took ${DEFAULT_DELAY_MS}ms for ${counted(this.withoutDelay, "link")} with no delay`);
    }
    const links = Array.from(this.links.values(), ({ link }) => link);
    const unlimited = links.filter(({ bandwidthBps }) => !Number.isFinite(bandwidthBps)).length;
    if (unlimited > 0 && unlimited < links.length)
      notices.push(`took unlimited bandwidth for ${counted(unlimited, "link")} with none`);
    return withMetric({ nodes: [...this.nodes.values()], links, notices }, this.metric);
  }
}
