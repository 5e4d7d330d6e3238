import { decodeText } from "../../runtime/text.js";
import { cssAddresses } from "./css.js";
import { type Addresses, htmlAddresses } from "./html.js";

/** Of a longer file, only this much is searched for addresses. */
export const MOST_PARSED_BYTES = 4 * 2 ** 20;

/** Stands for a site's own address when that is not known. Addresses are only ever turned into paths. */
const NO_ADDRESS = new URL("http://site.invalid/");

/** Other files of the same site, as paths from its root, each once and in the order of first mention. */
interface References {
  readonly embedded: string[];
  readonly linked: string[];
}

export function isPage(path: string): boolean {
  return /\.(?:[xs]?html|htm)$/i.test(path);
}

export function isParsed(path: string): boolean {
  return isPage(path) || /\.css$/i.test(path);
}

function asUnicode(bytes: Uint8Array): string {
  try {
    return decodeText(bytes);
  } catch {
    // A stray zero byte does not stop a browser.
    return Buffer.from(bytes).toString();
  }
}

/** Valid UTF-8 and UTF-16 speak for themselves. Anything else is read by its declared charset, as in a browser. */
function decode(bytes: Uint8Array): string {
  const text = asUnicode(bytes);
  const broken = text.split("\uFFFD").length - 1;
  if (broken === 0) return text;
  // Text in a legacy code page is hardly ever valid UTF-8, so a few bad bytes among good ones are just damage.
  const intact = text.replace(/[\p{ASCII}\uFFFD]+/gu, "").length;
  const [, charset = intact >= broken ? "utf-8" : "windows-1252"] =
    /charset\s*=?\s*["']?([\w-]+)/i.exec(text.slice(0, 2048)) ?? [];
  try {
    return /^utf/i.test(charset) ? text : new TextDecoder(charset).decode(bytes);
  } catch {
    return text;
  }
}

function unescapePart(part: string): string {
  try {
    return decodeURIComponent(part);
  } catch {
    return part;
  }
}

function resolve(address: string, base: URL): URL | undefined {
  return URL.canParse(address, base.href) ? new URL(address, base) : undefined;
}

/** The query and the fragment name no file. A folder stands for its index.html. */
function pathOf(url: URL | undefined, root: URL): string | undefined {
  if (!url || !/^https?:$/.test(url.protocol) || url.host !== root.host) return undefined;
  if (!url.pathname.startsWith(root.pathname)) return undefined;
  const parts = url.pathname.slice(root.pathname.length).split("/").map(unescapePart);
  if (parts.some((part) => /[/\\\0]/.test(part))) return undefined;
  const file = parts.pop() || "index.html";
  return [...parts.filter(Boolean), file].join("/");
}

/**
 * What the HTML or CSS file at `path` embeds and links to within its site. `root` is the address that the site
 * was saved from, ending in "/"; without it, absolute addresses lead outside.
 */
export function referencesOf(path: string, bytes: Uint8Array, root: URL = NO_ADDRESS): References {
  const text = decode(bytes.subarray(0, MOST_PARSED_BYTES));
  const addresses: Addresses = isPage(path)
    ? htmlAddresses(text)
    : { embedded: cssAddresses(text), linked: [] };
  const own = new URL(path.split("/").map(encodeURIComponent).join("/"), root);
  const base = resolve(addresses.base ?? "", own) ?? own;
  const seen = new Set([path]);
  const paths = (written: readonly string[]): string[] =>
    [...new Set(written)].flatMap((address) => {
      const other = /^\s*(?:#|$)/.test(address) ? undefined : pathOf(resolve(address, base), root);
      if (other === undefined || seen.has(other)) return [];
      seen.add(other);
      return [other];
    });
  return { embedded: paths(addresses.embedded), linked: paths(addresses.linked) };
}
