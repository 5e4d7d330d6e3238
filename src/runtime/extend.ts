/**
 * `{ ...base, ...more }`, for objects made in great numbers. Where such a spread adds a key, Node 20 gives each
 * result a shape of its own, which takes ten times as long and slows all code that reads it.
 */
export function extend<Base extends object, More extends object>(base: Base, more: More): Base & More {
  return Object.assign({}, base, more);
}
