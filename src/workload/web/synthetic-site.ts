import { z } from "zod";
import { addCategory, MAX_SITE_FILES, type SiteFile, siteFile, type WebSite } from "../../input/web/site.js";
import { InputError } from "../../runtime/errors.js";
import { byteSize, type OptionsOut, probability, type TextOption } from "../../runtime/options.js";
import type { Random } from "../../runtime/random.js";
import { shareOf } from "../regions.js";

function meanSize(): TextOption<number> {
  return byteSize().refine((bytes) => bytes <= 50e6, "must be at most 50MB");
}

export const syntheticOptions = {
  pages: z.int().min(1).default(4000).describe("Pages, shared out evenly among the peers."),
  embedded: z.int().min(0).default(6).describe("Objects in each page."),
  links: z.int().min(0).max(100).default(5).describe("Links from each page."),
  ownLinks: probability().default(0.8).describe("The chance that a link leads to a page of the same owner."),
  htmlSize: meanSize().prefault("10kB").describe("The mean size of a page's HTML; sizes are exponential."),
  objectSize: meanSize().prefault("18.3kB").describe("The mean size of an embedded object."),
  categorySize: z.int().min(1).default(1).describe("Runs of this many pages form a category."),
};

/** `count` different numbers below `limit`, or all of them if there are too few. */
function distinct(count: number, limit: number, random: Random): Set<number> {
  const chosen = new Set<number>();
  while (chosen.size < Math.min(count, limit)) chosen.add(random.below(limit));
  return chosen;
}

/** A site like that of the paper's experiment. */
export function syntheticSite(
  options: OptionsOut<typeof syntheticOptions>,
  peers: number,
  random: Random,
): WebSite {
  if (options.pages * (1 + options.embedded) > MAX_SITE_FILES) {
    const most = MAX_SITE_FILES.toLocaleString("en-US");
    throw new InputError(`with their objects, these are more than ${most} files`, { path: ["pages"] });
  }
  const file = (path: string, meanBytes: number): SiteFile =>
    siteFile(path, Math.ceil(random.exponential(meanBytes)));
  const pages = Array.from({ length: options.pages }, (_, index) => {
    const page = file(`${index + 1}/index.html`, options.htmlSize);
    for (let i = 1; i <= options.embedded; i++)
      page.embedded.push(file(`${index + 1}/${i}`, options.objectSize));
    return page;
  });
  for (let peer = 0, before = 0; peer < peers; peer++) {
    const own = shareOf(pages, peer, peers);
    for (const [index, page] of own.entries()) {
      let ownLinks = 0;
      for (let i = 0; i < options.links; i++) ownLinks += Number(random.chance(options.ownLinks));
      const inside = distinct(ownLinks, own.length - 1, random);
      const outside = distinct(options.links - ownLinks, pages.length - own.length, random);
      for (const step of inside) page.linked.push(own[(index + 1 + step) % own.length] as SiteFile);
      for (const step of outside)
        page.linked.push(pages[(before + own.length + step) % pages.length] as SiteFile);
    }
    before += own.length;
  }
  for (let first = 0; first < pages.length; first += options.categorySize) {
    addCategory(pages.slice(first, first + options.categorySize));
  }
  return { pages, files: pages.flatMap((page) => [page, ...page.embedded]) };
}
