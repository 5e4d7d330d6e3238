import { expect, test } from "vitest";
import { fetchWholePage } from "../../src/app/page.js";

test("fetches each embedded file once, 32 at a time, and reports those that did not come", () => {
  const images = Array.from({ length: 100 }, (_, i) => `image ${i}`);
  const site = { page: ["style", "gone", ...images], style: ["page", "font", "image 0"] };
  const asked: string[] = [];
  const open: (() => void)[] = [];
  const results: string[][] = [];
  const fetchFile = (file, done) => {
    asked.push(file);
    open.push(() => done(file === "gone" ? undefined : (site[file] ?? [])));
  };
  fetchWholePage("page", fetchFile, (missing) => results.push(missing));
  let most = 0;
  for (; open.length > 0; open.shift()?.()) most = Math.max(most, open.length);
  expect(asked).toEqual(["page", "style", "gone", ...images, "font"]);
  expect([most, results]).toEqual([32, [["gone"]]]);
});
