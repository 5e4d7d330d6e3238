import { parse } from "csv-parse/sync";
import fc from "fast-check";
import { expect, test } from "vitest";
import { toCsv } from "../../src/output/csv.js";

test("the columns are those of all rows, and a missing value is an empty cell", () => {
  const rows = [
    { a: 1, b: null },
    { c: false, a: -2.5, constructor: "x" },
  ];
  expect(toCsv(rows)).toBe("a,b,c,constructor\n1,,,\n-2.5,,false,x\n");
});

test.each(["=1+1", "+1", "-1+1", "@SUM(A1)", "\t=1"])(
  "%j stays text, in a cell and in the header",
  (text) => {
    expect(parse(toCsv([{ [text]: text }]))).toEqual([[`'${text}`], [`'${text}`]]);
  },
);

test("any other text comes back unchanged", () => {
  const text = fc.string({ unit: fc.constantFrom(...'a,"\r\n;é =') }).map((rest) => `x${rest}`);
  fc.assert(
    fc.property(text, text, (a, b) => {
      expect(parse(toCsv([{ a, b }]))[1]).toEqual([a, b]);
    }),
    { seed: 1 },
  );
});
