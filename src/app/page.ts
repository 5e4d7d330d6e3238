/** Like a browser, the fetcher keeps only so many requests open. */
const WINDOW = 32;

/** Fetches one file, and calls back with those that it embeds, or with undefined if it did not come. */
export type FetchFile<File> = (file: File, done: (embedded: readonly File[] | undefined) => void) => void;

/**
 * Fetches a page, then all that it embeds and all that those files embed, each once. `done` gets the files
 * that did not come. `fetchFile` must call back later, never at once.
 */
export function fetchWholePage<File>(
  page: File,
  fetchFile: FetchFile<File>,
  done: (missing: File[]) => void,
): void {
  const known = new Set([page]);
  const queue = [page];
  const missing: File[] = [];
  let started = 0;
  let ended = 0;
  const fill = (): void => {
    while (started < queue.length && started - ended < WINDOW) {
      const file = queue[started++] as File;
      fetchFile(file, (embedded) => {
        ended++;
        if (!embedded) missing.push(file);
        for (const object of embedded ?? []) if (!known.has(object) && known.add(object)) queue.push(object);
        if (ended === queue.length) done(missing);
        else fill();
      });
    }
  };
  fill();
}
