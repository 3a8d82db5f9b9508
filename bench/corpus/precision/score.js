import { isTest } from "../test-files.js";
import { keyOf } from "./labels.js";

export const TARGET = { falseShare: 0.1, fixShare: 0.6, unwantedPer10k: 1 };

/** Counts lines and verdicts over `{ lines, reports, labels }` results, for production code and tests apart. */
export function tally(results) {
  const empty = () => ({ lines: 0, reports: 0, fix: 0, harmless: 0, false: 0, unlabelled: 0 });
  const counts = { production: empty(), tests: empty() };
  for (const { lines, reports, labels } of results) {
    counts.production.lines += lines.production;
    counts.tests.lines += lines.tests;
    for (const report of reports) {
      const part = isTest(report.file) ? counts.tests : counts.production;
      part.reports++;
      part[labels[keyOf(report)]?.verdict || "unlabelled"]++;
    }
  }
  return counts;
}

/** An unlabelled report counts as false, so that leaving one unread cannot improve a figure. */
export function score({ production, tests }) {
  const ratio = (part, whole) => (whole === 0 ? undefined : part / whole);
  return {
    falseShare: ratio(production.false + production.unlabelled, production.reports),
    fixShare: ratio(production.fix, production.reports),
    unwantedPer10k: ratio((tests.reports - tests.fix) * 10_000, tests.lines),
  };
}
