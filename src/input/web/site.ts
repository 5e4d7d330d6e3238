import type { Name } from "../../packet/name.js";

/** Each peer's FIB lists the files that it has saved, and a FIB holds a million names. */
export const MAX_SITE_FILES = 500_000;
/** A page is taken as similar to this many others of each of its categories: those that follow it there. */
const MOST_SIMILAR = 10;

/** One file of a web site, and the others that it is correlated with. */
export interface SiteFile {
  /** From the site's root, with "/" between folders. */
  readonly path: string;
  readonly bytes: number;
  readonly embedded: SiteFile[];
  readonly linked: SiteFile[];
  readonly similar: SiteFile[];
}

export interface WebSite {
  readonly files: readonly SiteFile[];
  /** The files that a reader asks for. */
  readonly pages: readonly SiteFile[];
}

export function siteFile(path: string, bytes: number): SiteFile {
  return { path, bytes, embedded: [], linked: [], similar: [] };
}

/** Each folder in the path is a component of the name, with its accents spelt one way. */
export function nameOfPath(prefix: Name, path: string): Name {
  return path
    .normalize()
    .split("/")
    .reduce((name, part) => name.append(part), prefix);
}

/** The names of the files that this one is correlated with. */
export function relationsIn(
  file: SiteFile,
  nameOf: (other: SiteFile) => Name,
): Record<"embedded" | "linked" | "similar", string[]> {
  const uris = (files: readonly SiteFile[]): string[] => files.map((other) => nameOf(other).uri);
  return { embedded: uris(file.embedded), linked: uris(file.linked), similar: uris(file.similar) };
}

/** Makes the pages of one category similar to each other. */
export function addCategory(pages: readonly SiteFile[]): void {
  for (const [index, { similar }] of pages.entries()) {
    for (let step = 1; step < Math.min(pages.length, MOST_SIMILAR + 1); step++) {
      const other = pages[(index + step) % pages.length] as SiteFile;
      if (!similar.includes(other)) similar.push(other);
    }
  }
}

/** The pages with all that they embed, and all that those files embed in turn. */
export function withEmbedded(pages: Iterable<SiteFile>): Set<SiteFile> {
  const files = new Set(pages);
  for (const file of files) for (const object of file.embedded) files.add(object);
  return files;
}
