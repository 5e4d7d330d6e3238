import type * as FastCheck from "fast-check";

const loaded = await import("fast-check").catch(() => undefined);

/** fast-check is an optional peer: the invariants work without it, and only random cases need it. */
export function fastCheck(): typeof FastCheck {
  if (loaded) return loaded;
  throw new Error("random cases need fast-check: npm install --save-dev fast-check@4");
}
