// Bundles src/ into dist/. Finding and loading each of some 400 modules would be most of a short run.

import { readdirSync, readFileSync, rmSync } from "node:fs";
import { resolve } from "node:path";
import { build } from "rolldown";

/** The files that are found by their path: the package's entries, and what threads and pages run. */
const ENTRIES = [
  "index",
  "testing/index",
  "daemon/index",
  "cli/main",
  "study/thread",
  "study/side-by-side/helper",
  "input/plugin/load",
  "input/plugin/hooks",
];

/** What the library always loads. The other packages stay in node_modules, and are loaded where they are used. */
const BUNDLED = [
  "@commander-js/extra-typings",
  "commander",
  "fastest-levenshtein",
  "lru-cache",
  "protobufjs",
  "yaml",
  "zod",
];

const { dependencies, peerDependencies } = JSON.parse(readFileSync("package.json", "utf8"));
const external = Object.keys({ ...dependencies, ...peerDependencies })
  .filter((name) => !BUNDLED.includes(name))
  .map((name) => new RegExp(`^${name}(/|$)`));

/** Zod's messages in some sixty languages would be a quarter of the library. */
const localesOnDemand = {
  name: "locales-on-demand",
  transform: {
    filter: { id: /node_modules.zod./ },
    handler: (code) =>
      code.replace(
        /^export \* as locales from .*/m,
        `import { createRequire } from "node:module";
export const locales = new Proxy({}, { get: (_, name) => createRequire(import.meta.url)("zod/locales")[name] });`,
      ),
  },
};

/** The bundled libraries' licences ask to go with their code. */
const licences = {
  name: "licences",
  generateBundle(_, bundle) {
    const ids = Object.values(bundle).flatMap((chunk) => chunk.moduleIds ?? []);
    const folders = new Set(
      ids.flatMap((id) => /^.*node_modules[\\/](@[^\\/]+.)?[^\\/]+/.exec(id)?.[0] ?? []),
    );
    const texts = [...folders].sort().map((folder) => {
      const { name, version } = JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
      const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
      return `# ${name} ${version}\n\n${readFileSync(`${folder}/${file}`, "utf8")}`;
    });
    this.emitFile({ type: "asset", fileName: "LICENSES.txt", source: texts.join("\n") });
  },
};

/** V8's bytecode suits only the Node that made it. */
// biome-ignore lint/suspicious/noTemplateCurlyInString: the loader fills it in.
const BYTECODE = "library.${process.version}-${process.platform}-${process.arch}.bytecode";

/**
 * Turns the library into one function in a script, which a small module runs. A script can start from stored
 * bytecode, which a module cannot in Node 20. And V8 checks a module's top-level functions and classes at every
 * call, while inside a function it sees that they never change. So the library must export no variable that does.
 */
const libraryAsScript = {
  name: "library-as-script",
  renderChunk(code, { name }) {
    if (name !== "library") return null;
    const [, imports, body, exports] = /^((?:import .*\n)*)([\s\S]*)^export \{(.*)\};\s*$/m.exec(code);
    const taken = [...imports.matchAll(/([\w$]+)(?=,| \}| from)/g)].map(([, local]) => local);
    const given = [...new Set(exports.split(",").map((entry) => entry.trim().split(" ")[0]))];
    const inScript = body.replaceAll("import.meta.url", "$url").replaceAll("await import(", "await $import(");
    const source = `(function ($url, $import, ${taken}) { "use strict";\n${inScript}return { ${given} };\n})`;
    this.emitFile({ type: "asset", fileName: "chunks/library.script.js", source });
    return `${imports}
const $fs = process.getBuiltinModule("node:fs");
const $source = new URL("library.script.js", import.meta.url);
const $bytecode = new URL(\`${BYTECODE}\`, import.meta.url);
const $script = new (process.getBuiltinModule("node:vm").Script)($fs.readFileSync($source, "utf8"), {
  filename: $source.href,
  cachedData: $fs.existsSync($bytecode) ? $fs.readFileSync($bytecode) : undefined,
});
export const storeBytecode = () => $fs.writeFileSync($bytecode, $script.createCachedData());
const { ${given} } = $script.runInThisContext()(import.meta.url, (path) => import(path), ${taken});
export {${exports}};
`;
  },
};

rmSync("dist/chunks", { recursive: true, force: true });
await build([
  {
    input: Object.fromEntries(ENTRIES.map((entry) => [entry, `src/${entry}.ts`])),
    platform: "node",
    external,
    // The same parser as ES modules, of which the unused can be left out.
    resolve: { alias: { yaml: resolve("node_modules/yaml/browser/index.js") } },
    plugins: [localesOnDemand, libraryAsScript, licences],
    preserveEntrySignatures: "allow-extension",
    output: {
      dir: "dist",
      // As deep as input/package.ts and forwarder/guard.ts, which find the package from where they lie.
      chunkFileNames: "chunks/[name].js",
      comments: false,
      minifyInternalExports: false,
      codeSplitting: {
        // Each takes in what it imports, unless an earlier one has.
        groups: [
          {
            name: "basics",
            test: /src.(runtime.(errors|text|units)|input.(files|package)|metric.results|forwarder.counters)\.ts/,
          },
          { name: "library", test: /src.scenario.(load|run)\.ts/ },
        ],
      },
    },
  },
  { input: "src/report/replay/browser/player.ts", output: { file: "dist/report/replay/player.js" } },
]);

// V8 compiles a function at its first call, so a short run decides what the bytecode covers.
const { loadScenario, runScenario } = await import("./dist/index.js");
runScenario(await loadScenario("ccd-paper", { set: { duration: "1s", wire: "bytes" } }));
(await import("./dist/chunks/library.js")).storeBytecode();
