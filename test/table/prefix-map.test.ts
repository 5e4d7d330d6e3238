import fc from "fast-check";
import { expect, test } from "vitest";
import { Name } from "../../src/packet/name.js";
import { PrefixMap } from "../../src/table/prefix-map.js";

const NAMES = ["/", "/a", "/b", "/ab", "/a/b", "/a/c"].map((uri) => Name.from(uri));

test("a PrefixMap holds what a Map would, in the same order, however few its prefixes", () => {
  const steps = fc.array(fc.tuple(fc.constantFrom(...NAMES), fc.boolean()), { maxLength: 12 });
  fc.assert(
    fc.property(steps, (changes) => {
      const [table, model] = [new PrefixMap<number>(), new Map<Name, number>()];
      for (const [value, [prefix, sets]] of changes.entries()) {
        for (const map of [table, model]) sets ? map.set(prefix, value) : map.delete(prefix);
        const longest = (name: Name) => NAMES.findLast((other) => model.has(other) && other.isPrefixOf(name));
        expect([table.size, [...table.values()]]).toEqual([model.size, [...model.values()]]);
        expect(NAMES.map((name) => [table.get(name), table.match(name)])).toEqual(
          NAMES.map((name) => [model.get(name), model.get(longest(name))]),
        );
      }
    }),
    { seed: 1, numRuns: 300 },
  );
});
