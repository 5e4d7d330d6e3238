import { closeSync, openSync, readdirSync, readSync, statSync } from "node:fs";
import { join } from "node:path";
import { InputError, quote, under } from "../../runtime/errors.js";
import { type TextOption, textOption } from "../../runtime/options.js";
import { readingFile } from "../files.js";
import { isPage, isParsed, MOST_PARSED_BYTES, referencesOf } from "./references.js";
import { addCategory, MAX_SITE_FILES, type SiteFile, siteFile, type WebSite } from "./site.js";

export interface FolderOptions {
  /** The address that the site was saved from, so that absolute links to it count. */
  readonly url?: URL | undefined;
  /** Pages, or folders of pages, by category. */
  readonly categories?: Readonly<Record<string, readonly string[]>> | undefined;
}

export function parseSiteAddress(text: string): URL {
  if (!/^https?:\/\//i.test(text) || !URL.canParse(text)) {
    throw new InputError(`${quote(text)} is not an address such as https://example.org/docs/`);
  }
  const { origin, pathname } = new URL(text);
  return new URL(pathname.replace(/\/?$/, "/"), origin);
}

export function siteAddressOption(): TextOption<URL> {
  return textOption(parseSiteAddress);
}

/** Hidden files and symbolic links are no part of a site. The order is the same on every system. */
function listFiles(folder: string): SiteFile[] {
  const files: SiteFile[] = [];
  const folders = [""];
  for (const inside of folders) {
    const here = join(folder, inside);
    for (const entry of readingFile(here, () => readdirSync(here, { withFileTypes: true }))) {
      const path = `${inside}${entry.name}`;
      if (entry.name.startsWith(".")) continue;
      if (entry.isDirectory()) folders.push(`${path}/`);
      else if (entry.isFile()) {
        const file = join(folder, path);
        files.push(siteFile(path, readingFile(file, () => statSync(file)).size));
      }
      if (files.length + folders.length > MAX_SITE_FILES) {
        throw new InputError(`holds more than ${MAX_SITE_FILES.toLocaleString("en-US")} files`, {
          file: folder,
        });
      }
    }
  }
  return files.sort((a, b) => (a.path < b.path ? -1 : 1));
}

/** As much of a file as is ever parsed. */
export function readStart(file: string): Uint8Array {
  return readingFile(file, () => {
    const start = Buffer.alloc(Math.min(statSync(file).size, MOST_PARSED_BYTES));
    const descriptor = openSync(file, "r");
    try {
      return start.subarray(0, readSync(descriptor, start));
    } finally {
      closeSync(descriptor);
    }
  });
}

function pagesAt(pages: readonly SiteFile[], written: string): SiteFile[] {
  const path = written
    .normalize()
    .replace(/\\/g, "/")
    .replace(/^\.?\/|\/$/g, "");
  const found = pages.filter((page) => `${page.path.normalize()}/`.startsWith(`${path}/`));
  if (found.length === 0) throw new InputError(`the site has no page at or below ${quote(written)}`);
  return found;
}

/** Reads a saved site, and works out what its files embed and link to. Addresses of absent files are left out. */
export function readSite(folder: string, { url, categories = {} }: FolderOptions = {}): WebSite {
  if (!readingFile(folder, () => statSync(folder)).isDirectory()) {
    throw new InputError("is a file, not the folder of a site", { file: folder });
  }
  const files = listFiles(folder);
  const pages = files.filter(({ path }) => isPage(path));
  if (pages.length === 0) throw new InputError("holds no HTML page (.html or .htm)", { file: folder });
  // macOS may spell a file's accents differently from the page that names it.
  const byPath = new Map(files.map((file) => [file.path.normalize(), file]));
  for (const file of files.filter(({ path }) => isParsed(path))) {
    const references = referencesOf(file.path, readStart(join(folder, file.path)), url);
    for (const relation of ["embedded", "linked"] as const) {
      const found = references[relation].map(
        (path) => byPath.get(path.normalize()) ?? byPath.get(`${path.normalize()}/index.html`),
      );
      for (const other of new Set(found)) if (other && other !== file) file[relation].push(other);
    }
  }
  for (const [category, paths] of Object.entries(categories)) {
    const members = paths.flatMap((path, i) =>
      under(["categories", category, i], () => pagesAt(pages, path)),
    );
    addCategory([...new Set(members)]);
  }
  return { files, pages };
}
