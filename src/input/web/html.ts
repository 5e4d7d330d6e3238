import { createRequire } from "node:module";
import type { DefaultTreeAdapterTypes } from "parse5";
import { cssAddresses } from "./css.js";

type Parse5 = typeof import("parse5");
type Element = DefaultTreeAdapterTypes.Element;

const load = createRequire(import.meta.url);

/** Browsers nest no deeper either, and the parser's time per tag grows with the depth. */
const MOST_DEPTH = 512;
/** Each paragraph gets a copy of every formatting tag left open, so a small file can make any number. */
const MOST_ELEMENTS = 200_000;

/** The attributes by which each element loads something. Any element may have `background` or `style`. */
const LOADING = new Map([
  ["img", ["src"]],
  ["source", ["src"]],
  ["script", ["src"]],
  ["iframe", ["src"]],
  ["frame", ["src"]],
  ["embed", ["src"]],
  ["audio", ["src"]],
  ["video", ["src", "poster"]],
  ["track", ["src"]],
  ["input", ["src"]],
  ["object", ["data"]],
  ["image", ["href"]],
  ["use", ["href"]],
]);
const LOADING_RELS = /(?:^|\s)(?:stylesheet|icon|preload|modulepreload)(?:\s|$)/i;
const LINKING_RELS = /(?:^|\s)(?:next|prev|prefetch)(?:\s|$)/i;

/** Addresses as a page spells them. */
export interface Addresses {
  /** Its first `<base href>`. */
  readonly base?: string | undefined;
  readonly embedded: readonly string[];
  readonly linked: readonly string[];
}

class TooMuch extends Error {}

/** In the order of their tags, as far as a limit. */
function elementsOf(html: string): Element[] {
  const { parse, defaultTreeAdapter } = load("parse5") as Parse5;
  // Copies share their original's attributes.
  const elements = new Map<Element["attrs"], Element>();
  let count = 0;
  let depth = 0;
  const treeAdapter: typeof defaultTreeAdapter = {
    ...defaultTreeAdapter,
    createElement(...parts) {
      const element = defaultTreeAdapter.createElement(...parts);
      if (++count > MOST_ELEMENTS) throw new TooMuch();
      elements.set(element.attrs, element);
      return element;
    },
    onItemPush() {
      if (++depth > MOST_DEPTH) throw new TooMuch();
    },
    onItemPop() {
      depth--;
    },
  };
  try {
    // No script runs here, so the content of <noscript> is what a reader would get.
    parse(html, { treeAdapter, scriptingEnabled: false });
  } catch (error) {
    if (!(error instanceof TooMuch)) throw error;
  }
  return [...elements.values()];
}

/** An address may hold commas. It ends at a space, and its descriptors end at a comma. */
function srcsetAddresses(srcset: string): string[] {
  const addresses: string[] = [];
  const word = /[^\s,]\S*/g;
  for (let match = word.exec(srcset); match; match = word.exec(srcset)) {
    let end = match[0].length;
    while (match[0][end - 1] === ",") end--;
    addresses.push(match[0].slice(0, end));
    if (end === match[0].length) word.lastIndex = srcset.indexOf(",", word.lastIndex) + 1 || srcset.length;
  }
  return addresses;
}

export function htmlAddresses(html: string): Addresses {
  const embedded: string[][] = [];
  const linked: string[] = [];
  let base: string | undefined;
  for (const { tagName, attrs, childNodes } of elementsOf(html)) {
    const rel = attrs.find(({ name }) => name === "rel")?.value ?? "";
    for (const { name, value } of attrs) {
      if (name === "background" || LOADING.get(tagName)?.includes(name)) embedded.push([value]);
      else if (name === "srcset" || name === "imagesrcset") embedded.push(srcsetAddresses(value));
      else if (name === "style") embedded.push(cssAddresses(value));
      else if (name !== "href") continue;
      else if (tagName === "base") base ??= value;
      else if (tagName === "link" && LOADING_RELS.test(rel)) embedded.push([value]);
      else if (tagName === "a" || tagName === "area" || LINKING_RELS.test(rel)) linked.push(value);
    }
    if (tagName !== "style") continue;
    embedded.push(cssAddresses(childNodes.map((node) => ("value" in node ? node.value : "")).join("")));
  }
  return { base, embedded: embedded.flat(), linked };
}
