/** Cut from a list of objects, so that V8 gives it their shape, and a loop over such lists sees only one. */
export const EMPTY = [{}].slice(1) as readonly unknown[] as readonly never[];

/** Takes one item out of a short list. `splice` and `shift` cost several times as much. */
export function removeFrom<Item extends object>(list: Item[], item: Item): void {
  let index = 0;
  while (index < list.length && list[index] !== item) index++;
  if (index === list.length) return;
  for (index++; index < list.length; index++) list[index - 1] = list[index] as Item;
  list.pop();
}
