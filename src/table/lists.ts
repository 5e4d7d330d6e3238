/** Cut from a list of objects, so that V8 gives it their shape, and a loop over such lists sees only one. */
export const EMPTY = [{}].slice(1) as readonly unknown[] as readonly never[];

/** Takes one item out of a short list. `splice` and `shift` cost several times as much. */
export function removeAt(list: unknown[], index: number): void {
  for (let i = index + 1; i < list.length; i++) list[i - 1] = list[i];
  list.pop();
}
