// Short lists that are replaced, never changed. Most have one item, and the builtins cost several times as much.

/** Cut from a list of objects, so that V8 gives it their shape, and a loop over such lists sees only one. */
export const EMPTY = [{}].slice(1) as readonly unknown[] as readonly never[];

/**
 * Not a literal. A busy network starts with all its requests waiting, and V8 would conclude that whatever the
 * literal makes lives long, and put it in the old generation from then on. Short-lived records are classes for
 * the same reason.
 */
export function listOf<Item>(...items: Item[]): Item[] {
  return items;
}

export function withLast<Item extends object>(list: readonly Item[], item: Item): readonly Item[] {
  if (list.length === 0) return listOf(item);
  return list.length === 1 ? listOf(list[0] as Item, item) : list.concat([item]);
}

/** The item must be in the list, or undefined. */
export function without<Item extends object>(list: readonly Item[], item: Item | undefined): readonly Item[] {
  if (item === undefined) return list;
  if (list.length === 1) return EMPTY;
  return list.length === 2
    ? listOf(list[list[0] === item ? 1 : 0] as Item)
    : list.toSpliced(list.indexOf(item), 1);
}
