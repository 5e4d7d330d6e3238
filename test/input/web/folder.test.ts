import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readSite } from "../../../src/input/web/folder.js";
import { withEmbedded } from "../../../src/input/web/site.js";
import { scratch } from "../../support/cli.js";

const paths = (files) => [...files].map(({ path }) => path);

test("relates the files that are there, and leaves out hidden ones and symbolic links", () => {
  const folder = scratch({
    "index.html":
      '<link rel=stylesheet href=s.css><img src=gone.png><img src="é.png"><a href=news></a><a href=news/>',
    "s.css": '@import "s.css"; p { background: url(img/a.png) }',
    "img/a.png": "12345",
    "e\u0301.png": "",
    "news/index.html": "<a href=..>",
    ".git/x.html": "",
  });
  symlinkSync(folder, join(folder, "loop"));
  const { files, pages } = readSite(folder);
  expect(paths(files)).toEqual(["e\u0301.png", "img/a.png", "index.html", "news/index.html", "s.css"]);
  expect(files[1].bytes).toBe(5);
  expect(pages.map(({ linked }) => paths(linked))).toEqual([["news/index.html"], ["index.html"]]);
  expect(paths(withEmbedded([pages[0]]))).toEqual(["index.html", "s.css", "e\u0301.png", "img/a.png"]);
});

test("pages of a declared category are similar", () => {
  const folder = scratch({ "a.html": "", "news/1.html": "", "news/2.html": "", "newsletter.html": "" });
  const { pages } = readSite(folder, { categories: { news: ["./news/", "a.html"] } });
  expect(pages.map(({ similar }) => paths(similar))).toEqual([
    ["news/1.html", "news/2.html"],
    ["news/2.html", "a.html"],
    ["a.html", "news/1.html"],
    [],
  ]);
  expect(() => readSite(folder, { categories: { x: ["sport"] } })).toThrow(
    'categories.x.0: the site has no page at or below "sport"',
  );
});

test("refuses what is no site", () => {
  const folder = scratch({ "a.txt": "" });
  expect(() => readSite(folder)).toThrow("holds no HTML page");
  expect(() => readSite(join(folder, "a.txt"))).toThrow("is a file, not the folder of a site");
  expect(() => readSite(join(folder, "none"))).toThrow("none: no such");
});
