import { z } from "zod";
import { fetchWholePage } from "../../app/page.js";
import { Producer } from "../../app/producer.js";
import type { Network } from "../../emulator/network.js";
import { inFile } from "../../input/files.js";
import { readSite, siteAddressOption } from "../../input/web/folder.js";
import { nameOfPath, relationsIn, type SiteFile, type WebSite, withEmbedded } from "../../input/web/site.js";
import type { Figures } from "../../metric/details.js";
import type { Name } from "../../packet/name.js";
import { type Data, makeData } from "../../packet/packets.js";
import { InputError } from "../../runtime/errors.js";
import { duration, type OptionsOut, positiveDuration, probability } from "../../runtime/options.js";
import type { Random } from "../../runtime/random.js";
import { UINT32_MAX } from "../../runtime/units.js";
import { packRelations } from "../../strategy/p2p/web/fields.js";
import { shareOf } from "../regions.js";
import { LARGEST_BYTES } from "../sizes.js";
import { type Demand, defineWorkload, type WorkloadPlan, type WorkloadSetting } from "../workload.js";
import { PageMeter } from "./page-meter.js";
import { syntheticOptions, syntheticSite } from "./synthetic-site.js";

const browsingOptions = {
  copies: z
    .number()
    .min(0)
    .default(0.25)
    .describe("Others' pages that a peer has saved, per page that it owns."),
  period: positiveDuration().prefault("30s").describe("Each peer asks for one page in each period."),
  spread: duration().prefault("10s").describe("It does so at a random time up to this far into the period."),
  follow: probability().default(0).describe("The chance that the page is linked or similar to its last one."),
  interval: positiveDuration().optional().describe("Also give fetchMs for each such part of the run."),
};

/** Peers that have saved parts of a site, and ask each other for the rest. */
class Browsing implements WorkloadPlan {
  private readonly names = new Map<SiteFile, Name>();
  /** By peer. */
  private readonly saved: Set<SiteFile>[];

  constructor(
    private readonly site: WebSite,
    private readonly options: OptionsOut<typeof browsingOptions>,
    private readonly setting: WorkloadSetting,
  ) {
    const { nodes, prefix, random } = setting;
    for (const file of site.files) {
      this.names.set(
        file,
        inFile(file.path, () => nameOfPath(prefix, file.path)),
      );
      if (file.bytes > LARGEST_BYTES)
        throw new InputError("is larger than the limit of 2 GiB", { file: file.path });
    }
    if (nodes.length < 2) throw new InputError("needs at least two peers");
    this.saved = nodes.map((node, peer) => {
      const pages = new Set(shareOf(site.pages, peer, nodes.length));
      const wanted = Math.min(pages.size + Math.round(pages.size * options.copies), site.pages.length);
      const stream = random.stream(`copies ${node}`);
      while (pages.size < wanted) pages.add(pick(site.pages, stream));
      return withEmbedded(pages);
    });
  }

  start(run: Demand): () => Figures {
    const meter = new PageMeter(run, this.options.interval);
    for (const [peer, node] of this.setting.nodes.entries()) {
      this.publish(run.network, node, this.saved[peer] as Set<SiteFile>);
      this.browse(run, meter, peer, node);
    }
    return () => meter.figures();
  }

  private nameOf(file: SiteFile): Name {
    return this.names.get(file) as Name;
  }

  private dataOf(file: SiteFile): Data {
    const attachment = packRelations(relationsIn(file, (other) => this.nameOf(other)));
    // Saved content never changes, so it stays fresh.
    return makeData(this.nameOf(file), { virtualBytes: file.bytes, freshnessMs: UINT32_MAX, attachment });
  }

  /** Saved content is a producer on the peer's own machine, with a route for each file. */
  private publish(network: Network, node: string, saved: ReadonlySet<SiteFile>): void {
    const { host, router, face } = network.addHost("saved", { node }, (port) => new Producer(port));
    const byUri = new Map(Array.from(saved, (file) => [this.nameOf(file).uri, file]));
    host.serve(this.setting.prefix, ({ name }) => {
      const file = byUri.get(name.uri);
      return file && this.dataOf(file);
    });
    for (const file of saved) router.setRoutes(this.nameOf(file), [{ face, cost: 0 }]);
  }

  private browse(run: Demand, meter: PageMeter, peer: number, node: string): void {
    const { period, spread, follow } = this.options;
    const random = run.random.stream(node);
    const saved = this.saved[peer] as Set<SiteFile>;
    const pages = new Set(this.site.pages.filter((page) => !saved.has(page)));
    const lacked = [...pages];
    let last: SiteFile | undefined;
    const visit = (): void => {
      const onward = last && random.chance(follow) ? [...last.linked, ...last.similar] : [];
      const choices = onward.filter((page) => pages.has(page));
      last = pick(choices.length > 0 ? choices : lacked, random);
      const end = meter.begin(node, this.nameOf(last));
      fetchWholePage(
        last,
        (file, done) => run.followUp(peer, this.nameOf(file), ({ data }) => done(data && file.embedded)),
        (missing) => end(missing.length === 0),
      );
    };
    const beginPeriod = (): void => {
      const waitMs = random.float() * spread;
      if (run.clock.now() + waitMs < run.endMs) run.clock.schedule(waitMs, visit);
      if (run.clock.now() + period < run.endMs) run.clock.schedule(period, beginPeriod);
    };
    if (lacked.length > 0) beginPeriod();
  }
}

function pick<T>(items: readonly T[], random: Random): T {
  return items[random.below(items.length)] as T;
}

export const web = defineWorkload({
  name: "web",
  description: "Peers share a synthetic web site, and ask for whole pages that they lack.",
  options: { ...syntheticOptions, ...browsingOptions },
  peers: true,
  prepare: (options, setting) =>
    new Browsing(
      syntheticSite(options, setting.nodes.length, setting.random.stream("site")),
      options,
      setting,
    ),
});

export const webSite = defineWorkload({
  name: "web-site",
  description: "As web, with the pages, sizes and links of a real site saved in a folder.",
  options: {
    folder: z.string().describe("The folder that holds the site."),
    url: siteAddressOption()
      .optional()
      .describe("The address it was saved from, so that absolute links count."),
    categories: z
      .record(z.string(), z.array(z.string()))
      .default({})
      .describe("Similar pages: paths of pages or of folders, by category."),
    ...browsingOptions,
  },
  peers: true,
  prepare: (options, setting) =>
    new Browsing(readSite(setting.resolve(options.folder), options), options, setting),
});
