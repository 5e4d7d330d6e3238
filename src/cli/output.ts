/** A user's text cannot move the cursor or recolour the terminal. */
export function plain(text: string): string {
  return text.replace(/[^\P{Cc}\n]/gu, (c) => `\\x${c.charCodeAt(0).toString(16).padStart(2, "0")}`);
}

/** Results go to standard output. */
export function print(text: string): void {
  process.stdout.write(`${plain(text)}\n`);
}

/** Lists and objects this deep are taken apart, which reaches the rows in `{ runs: [{ links: [...] }] }`. */
const JSON_DEPTH = 4;

/** The text of `JSON.stringify(value, null, 2)`, in pieces, since a large network's may not fit in the heap whole. */
export function* jsonPieces(value: unknown, depth = 0): Generator<string> {
  const indent = `\n${"  ".repeat(depth)}`;
  const isList = Array.isArray(value);
  const opens = depth < JSON_DEPTH && (isList || value?.constructor === Object);
  const [open, close] = isList ? "[]" : "{}";
  let count = 0;
  for (const [key, inner] of !opens ? [] : isList ? value.entries() : Object.entries(value as object)) {
    if (!isList && inner === undefined) continue;
    yield `${count++ > 0 ? "," : open}${indent}  ${isList ? "" : `${JSON.stringify(key)}: `}`;
    yield* jsonPieces(inner, depth + 1);
  }
  yield count > 0 ? indent + close : (JSON.stringify(value, null, 2) ?? "null").replaceAll("\n", indent);
}

export function printJson(value: unknown): void {
  let text = "";
  for (const piece of jsonPieces(value)) {
    text += piece;
    if (text.length < 1 << 16) continue;
    // As bytes, which wait for a slow reader outside the heap.
    process.stdout.write(Buffer.from(text));
    text = "";
  }
  process.stdout.write(`${text}\n`);
}

/** All else goes to standard error. */
export function printNotices(notices: readonly string[]): void {
  for (const notice of notices) process.stderr.write(`notice: ${plain(notice)}\n`);
}

/** Rows as aligned columns. The first `textColumns` align left, and the others right. */
export function table(rows: readonly (readonly string[])[], textColumns = 1): string {
  const widths: number[] = [];
  for (const row of rows)
    for (const [i, cell] of row.entries()) widths[i] = Math.max(widths[i] ?? 0, cell.length);
  const pad = (cell: string, i: number): string =>
    i < textColumns ? cell.padEnd(widths[i] ?? 0) : cell.padStart(widths[i] ?? 0);
  return rows.map((row) => row.map(pad).join("  ").trimEnd()).join("\n");
}
