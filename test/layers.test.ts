import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { expect, test } from "vitest";
import { ROOT } from "./support/cli.js";

const read = (path: string) => readFileSync(`${ROOT}/${path}`, "utf8");

const rows = read("docs/development.md")
  .split("## Layers")[1]!
  .match(/^\| `.*?\|/gm)!
  .map((cell) => cell.match(/\w+(?=\/`)/g)!);
const folderOf = (file: string) => file.split("/")[0]!;
const rowOf = (file: string) => rows.findIndex((row) => row.includes(folderOf(file)));

const sources = new Map(
  readdirSync(`${ROOT}/src`, { recursive: true, encoding: "utf8" })
    .map((file) => file.replaceAll("\\", "/"))
    .filter((file) => file.endsWith(".ts") && file !== "index.ts")
    .map((file) => [file, read(`src/${file}`).replace(/\/\*\*[\s\S]*?\*\/|^\s*\/\/.*/gm, "")]),
);

/** Imports of types, and those made on demand, count too. */
function importsOf(file: string) {
  const found = (sources.get(file) ?? "").matchAll(/(?:from |import\(\s*)"(\.[^"]+)\.js"/g);
  return Array.from(found, ([, path]) => posix.join(posix.dirname(file), `${path}.ts`));
}

test("the table lists exactly the folders", () => {
  expect(rows.flat().sort()).toEqual([...new Set([...sources.keys()].map(folderOf))].sort());
});

test("a folder imports only from the rows above it", () => {
  const wrong = [...sources.keys()].flatMap((file) =>
    importsOf(file)
      .filter(
        (other) => folderOf(other) !== folderOf(file) && (rowOf(other) < 0 || rowOf(other) >= rowOf(file)),
      )
      .map((other) => `${file} imports ${other}`),
  );
  expect(wrong).toEqual([]);
});

test("no files import each other in a circle", () => {
  const done = new Set<string>();
  const circles: string[] = [];
  const visit = (file: string, path: string[]) => {
    if (path.includes(file)) circles.push([...path.slice(path.indexOf(file)), file].join(" > "));
    else if (!done.has(file)) for (const other of importsOf(file)) visit(other, [...path, file]);
    done.add(file);
  };
  for (const file of sources.keys()) visit(file, []);
  expect(circles).toEqual([]);
});

test("the core takes time, chance and I/O from its caller", () => {
  const forbidden =
    /\b(Date[.(]|performance\.|set(Timeout|Interval|Immediate)\(|Math\.random|process\.hrtime|node:(dgram|net|tls|https?|timers|perf_hooks|fs))/g;
  const wrong = [...sources]
    .filter(([file]) => rowOf(file) <= rowOf("emulator"))
    .flatMap(([file, text]) => (text.match(forbidden) ?? []).map((found) => `${file} uses ${found}`));
  expect(wrong).toEqual([]);
});

test("the command line loads the library only when a command runs", () => {
  const loaded = new Set(["cli/main.ts"]);
  for (const file of loaded)
    for (const [, path] of (sources.get(file) ?? "").matchAll(/^import (?!type )[^;]*?"([^"]+)";/gm))
      loaded.add(path!.startsWith(".") ? posix.join(posix.dirname(file), path!.replace(/js$/, "ts")) : path!);
  expect([...loaded].filter((file) => !/^(cli\/|node:)/.test(file)).sort()).toEqual([
    "@commander-js/extra-typings",
    "fastest-levenshtein",
    "forwarder/counters.ts",
    "input/files.ts",
    "input/package.ts",
    "metric/results.ts",
    "runtime/errors.ts",
    "runtime/text.ts",
    "runtime/units.ts",
  ]);
});
