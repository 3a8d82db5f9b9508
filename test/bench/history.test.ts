import { expect, test } from "vitest";
import { BUGS } from "../../bench/history/bugs.js";
import { chooseBugs, isSetAside } from "../../bench/history/choose.js";
import { FITTING_RULES, outcomeOf, parseLines } from "../../bench/history/match.js";

const LEAK = { kind: "leak", before: { lines: "10-20, 40" }, after: { lines: "30-35" } };
const report = (line: number, messageId = "neverReleased", rule = "no-leak") => ({ line, messageId, rule });
const outcome = (before, after) => outcomeOf(LEAK, (release) => (release === LEAK.before ? before : after));

test.each([10, 20, 40])("a report on line %i that the fix removes finds the bug", (line) => {
  expect(outcome([report(line)], [])).toBe("found");
});

test.each([
  ["above the lines", report(9)],
  ["between the ranges", report(21)],
  ["of a rule that does not fit", report(10, "used", "no-use-after-release")],
  ["that says the function was skipped", report(10, "overBudget")],
])("a report %s does not find the bug", (_, before) => {
  expect(outcome([before], [])).toBe("missed");
});

test("a report that outlasts the fix does not find the bug, though its line has moved", () => {
  expect(outcome([report(10)], [report(33)])).toBe("reported after too");
  expect(outcome([report(10), report(11)], [report(33)])).toBe("reported after too");
});

test("another fault in the later version does not hide that the bug was found", () => {
  expect(outcome([report(10)], [report(10)])).toBe("found");
  expect(outcome([report(10)], [report(33, "leakedOnThrow")])).toBe("found");
});

test("the later version is not linted for a bug that is missed", () => {
  const linted = [];
  outcomeOf(LEAK, (release) => (linted.push(release), []));
  expect(linted).toEqual([LEAK.before]);
});

test.each(["", "0", "5-3", "1-", "1,2"])("%j is no range of lines", (lines) => {
  expect(() => parseLines(lines)).toThrow("is not a range of lines");
});

test.each(BUGS)("$name $before.version is a complete entry", (bug) => {
  expect(["server", "browser", "wasm"]).toContain(bug.area);
  expect(FITTING_RULES).toHaveProperty([bug.kind]);
  expect(bug.file).toMatch(/^\w.*\.[cm]?[jt]sx?$/);
  for (const { version, lines } of [bug.before, bug.after]) {
    expect(version).toMatch(/^\d+\.\d+\.\d+(-[\w.]+)?$/);
    expect(parseLines(lines)).not.toEqual([]);
  }
  expect(bug.after.version).not.toBe(bug.before.version);
  for (const spec of bug.types ?? []) expect(spec).toMatch(/.@\d/);
  expect("fault" in bug).toBe(!isSetAside(bug));
});

test("the list has at least 40 bugs, from every area, of every kind, and several about locks", () => {
  expect(BUGS.length).toBeGreaterThanOrEqual(40);
  expect(new Set(BUGS.map((bug) => bug.area)).size).toBe(3);
  expect(new Set(BUGS.map((bug) => bug.kind))).toEqual(new Set(Object.keys(FITTING_RULES)));
  expect(BUGS.filter((bug) => ["lock kept", "deadlock"].includes(bug.kind)).length).toBeGreaterThanOrEqual(5);
});

test("no bug is listed twice", () => {
  const places = BUGS.map(({ name, file, before }) => [name, before.version, file, before.lines].join());
  expect(new Set(places).size).toBe(BUGS.length);
});

test("every third bug runs only with those set aside", () => {
  expect(chooseBugs([], true)).toEqual(BUGS.filter((_, index) => (index + 1) % 3 === 0));
  expect(chooseBugs([], false)).toEqual(BUGS.filter((_, index) => (index + 1) % 3 !== 0));
});

test("a name chooses within one part, and a name that chooses nothing is an error", () => {
  expect(chooseBugs(["livekit-client@2.21.0"], false)).toEqual([BUGS[0]]);
  expect(chooseBugs(["livekit-client"], false).some(isSetAside)).toBe(false);
  expect(() => chooseBugs(["typeorm@0.3.3"], false)).toThrow("needs --set-aside");
  expect(() => chooseBugs(["livekit-client@2.21.0"], true)).toThrow("is not set aside");
  expect(() => chooseBugs(["left-pad"], false)).toThrow("no bug in left-pad");
});
