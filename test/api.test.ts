import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import * as udp from "../src/daemon/index.js";
import * as library from "../src/index.js";
import * as testing from "../src/testing/index.js";
import { ROOT } from "./support/cli.js";
import { type Export, readExports } from "./support/reference.js";

const INTRO = `# API reference

<!-- Generated from the types and their comments by \`npm run generate\`. Do not edit. -->

This page lists all that the package's three entries export. [The library](library.md) shows how the parts fit together.

A class that is shown as an interface is exported only as a type. Most properties are read-only, which the page does not mark. Where options
are shown as keys without types, the page that the section links to explains them. A type that is named but not listed is internal. Your
generated declarations may import one from \`crumbnet/internal/\`, but those paths can change in any release.`;

type Section = [title: string, modules: RegExp, page: string];

/** An export goes in the first section that matches the module which declares it. */
const SECTIONS: Record<string, Section[]> = {
  crumbnet: [
    ["Networks", /^(emulator\/(?!virtual-clock)|link\/)/, "library.md"],
    ["Topologies", /^(topology\/|input\/topology)/, "scenarios.md#topologies"],
    ["Scenarios and results", /^(scenario\/|metric\/results)/, "outputs.md"],
    [
      "Writing a strategy",
      /^(forwarder\/(strategy|router|hooks|directory)|packet\/extension)/,
      "strategies.md",
    ],
    ["A router's tables", /^table\/(?!eviction)/, "forwarder.md"],
    ["Trail strategies", /^strategy\/(trail|gain)\//, "trails.md"],
    ["Broadcast strategies", /^strategy\/broadcast\//, "broadcast.md"],
    ["Web strategies", /^strategy\/p2p\/web/, "web-caching.md"],
    ["Query caching", /^strategy\/p2p\/query/, "query-caching.md"],
    ["Off-path strategies", /^strategy\/off-path\//, "off-path.md"],
    ["On-path strategies", /^strategy\//, "scenarios.md"],
    ["Eviction policies", /^table\/eviction\//, "stores.md#policies"],
    ["Workloads and metrics", /^(workload|metric)\//, "workloads-and-metrics.md"],
    ["Applications", /^app\//, "library.md#applications-of-your-own"],
    ["Names and packets", /^packet\//, "wire-format.md"],
    ["One forwarder", /^(forwarder\/|emulator\/|runtime\/(clock|random))/, "library.md#one-forwarder-alone"],
    ["Options and errors", /^runtime\//, "strategies.md#the-declaration"],
  ],
  "crumbnet/testing": [["Checks and random cases", /^/, "strategies.md#the-testing-kit"]],
  "crumbnet/udp": [
    ["Files and ping", /^(app\/|daemon\/(files\/|ping))/, "files.md#as-a-library"],
    ["Broadcasts", /^daemon\/broadcast\//, "broadcast.md#over-udp"],
    ["Web pages", /^daemon\/web\//, "web-caching.md"],
    ["Daemons and hosts", /^daemon\//, "udp.md#as-a-library"],
  ],
};

const VALUES = { ...library };

const code = (text: string) => (text.includes("`") ? `\`\` ${text} \`\`` : `\`${text}\``);
const sentence = (lead: string, comment: string) => (comment ? `${lead}: ${comment}` : lead);

/** A built-in strategy or policy says more of itself than its type does. */
function builtIn({ name }: Export): string | undefined {
  const value = VALUES[name];
  if (!["strategy", "policy"].includes(value?.kind)) return undefined;
  const keys = Object.keys(value.options).map(code).join(", ");
  const called = value.name === name ? "" : ` Its name is ${code(value.name)}.`;
  return `- **${code(name)}**: ${value.description}${called}${keys && ` Options: ${keys}.`}`;
}

/** Members with no comment share a line. */
function item(exported: Export): string {
  const { heads, comment, members } = exported;
  const lines = [builtIn(exported) ?? sentence(`- **${heads.map(code).join(", ")}**`, comment)];
  for (const [i, member] of members.entries())
    if (
      i > 0 &&
      !member.comment &&
      !members[i - 1]!.comment &&
      lines.at(-1)!.length + member.code.length < 130
    )
      lines.push(`${lines.pop()}, ${code(member.code)}`);
    else lines.push(sentence(`  - ${code(member.code)}`, member.comment));
  return lines.join("\n");
}

function chapter(entry: string, exports: Export[]): string[] {
  const sections = SECTIONS[entry]!;
  const sectionOf = ({ module }: Export) => sections.find(([, modules]) => modules.test(module));
  expect(exports.filter((exported) => !sectionOf(exported))).toEqual([]);
  const sorted = exports.toSorted(
    (a, b) => Number(b.isValue) - Number(a.isValue) || a.name.localeCompare(b.name, "en"),
  );
  return sections.flatMap((section) => [
    `### ${section[0]}`,
    `See [${section[2].replace(/#.*/, "")}](${section[2]}).`,
    sorted
      .filter((exported) => sectionOf(exported) === section)
      .map(item)
      .join("\n"),
  ]);
}

// Whatever is exported has to keep working, so none may be added, changed or lost unnoticed.
test("docs/api.md is what `npm run generate` makes of the built types", async () => {
  const exports = readExports({
    crumbnet: Object.keys(library),
    "crumbnet/testing": Object.keys(testing),
    "crumbnet/udp": Object.keys(udp),
  });
  const link = ([title]: Section) =>
    `[${title}](#${title.toLowerCase().replace("'", "").replaceAll(" ", "-")})`;
  const contents = Object.entries(SECTIONS).map(
    ([entry, sections]) => `- ${code(entry)}: ${sections.map(link).join(", ")}`,
  );
  const chapters = Object.entries(exports).flatMap(([entry, list]) => [
    `## ${code(entry)}`,
    ...chapter(entry, list),
  ]);
  await expect(`${[INTRO, contents.join("\n"), ...chapters].join("\n\n")}\n`).toMatchFileSnapshot(
    "../docs/api.md",
  );
});

test("a user's generated declarations can name every interface that the entries lead to", () => {
  const files = new Set(["index", "testing/index", "daemon/index"].map((entry) => join(ROOT, "dist", entry)));
  const unnamed: string[] = [];
  for (const file of files) {
    const text = readFileSync(`${file}.d.ts`, "utf8");
    for (const [, path] of text.matchAll(/"(\.[^"]*)\.js"/g)) files.add(join(dirname(file), path!));
    unnamed.push(...(text.match(/^(interface|declare class) \w+/gm) ?? []));
  }
  expect(files.size).toBeGreaterThan(100);
  expect(unnamed).toEqual([]);
});
