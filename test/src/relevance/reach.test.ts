import fc from "fast-check";
import { expect, test } from "vitest";
import { Reach } from "../../../src/relevance/reach.js";
import { Relations } from "../../../src/frontend/outline/relations.js";

const name = fc.constantFrom(..."abcdefgh");
const key = fc.tuple(fc.constantFrom("", "T:"), name).map((parts) => parts.join(""));
const file = fc.record({
  yields: fc.array(fc.tuple(key, key), { maxLength: 3 }),
  aliases: fc.array(fc.tuple(name, name), { maxLength: 1 }),
});
const edit = fc.record({ at: fc.nat(4), file, seeds: fc.subarray(["a", "T:b"], { minLength: 1 }) });

function namesOf({ yields, aliases }) {
  const relations = new Relations();
  for (const [from, to] of yields) relations.addYields(to, [from]);
  for (const [from, to] of aliases) relations.addAlias(from, to);
  return { relations, calls: [] };
}

test("an answer that is kept across edits is the one that a first program gives", () => {
  const holds = (edits) => {
    const [files, anchor] = [new Map(), {}];
    for (const { at, file, seeds } of edits) {
      const all = [...files.set(at, namesOf(file)).values()];
      const kept = new Reach(anchor, all).lasting("question", seeds, "yields");
      expect(kept).toEqual(new Reach({}, all).from(seeds, "yields"));
    }
  };
  fc.assert(fc.property(fc.array(edit, { maxLength: 60, size: "max" }), holds), { seed: 1, numRuns: 100 });
});

test("an edit that does not bear on an answer keeps it", () => {
  const anchor = {};
  const ask = (...yields) =>
    new Reach(anchor, [namesOf({ yields, aliases: [] })]).lasting("question", ["a"], "yields");
  const first = ask(["a", "b"]);
  expect(ask(["a", "b"], ["c", "d"])).toBe(first);
  expect([...ask(["a", "b"], ["b", "d"])]).toEqual(["a", "b", "d"]);
});
