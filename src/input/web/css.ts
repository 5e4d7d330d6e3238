import { createRequire } from "node:module";

type CssTree = typeof import("css-tree");

const load = createRequire(import.meta.url);

/** Functions whose plain strings are addresses. */
const ADDRESS_FUNCTIONS = /^(?:url|(?:-webkit-)?image-set)\($/i;

/**
 * The addresses that a style sheet or a `style` attribute loads, as written. Tokens are enough for that, and
 * unlike a syntax tree they survive any error and any depth of nesting.
 */
export function cssAddresses(css: string): string[] {
  const { tokenize, tokenTypes: types, string, url } = load("css-tree") as CssTree;
  const addresses: string[] = [];
  const openers: string[] = [];
  let atRule = "";
  tokenize(css, (type, start, end) => {
    const text = (): string => css.slice(start, end);
    if (type === types.AtKeyword) atRule = text().toLowerCase();
    else if (type === types.Semicolon || type === types.LeftCurlyBracket) atRule = "";
    else if (type === types.Function || type === types.LeftParenthesis) openers.push(text());
    else if (type === types.RightParenthesis) openers.pop();
    else if (atRule === "@namespace") return;
    else if (type === types.Url) addresses.push(url.decode(text()));
    else if (type === types.String) {
      const opener = openers.at(-1);
      if (opener ? ADDRESS_FUNCTIONS.test(opener) : atRule === "@import")
        addresses.push(string.decode(text()));
    }
  });
  return addresses;
}
