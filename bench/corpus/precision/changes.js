// Which reports a change adds and removes.
import { keyOf } from "./labels.js";

/** The reports that have no verdict, and the keys of the labels that have no report. */
export function againstLabels(reports, labels) {
  const reported = new Set(reports.map(keyOf));
  return {
    added: reports.filter((report) => !labels[keyOf(report)]?.verdict),
    removed: Object.keys(labels)
      .filter((key) => !reported.has(key))
      .map((key) => ({ key })),
  };
}

/** The difference from the reports of an earlier run, in which columns, messages and repeats count too. */
export function againstReports(reports, earlier) {
  return {
    added: without(reports, earlier),
    removed: without(earlier, reports).map((report) => ({ key: keyOf(report), report })),
  };
}

function without(reports, others) {
  const textOf = (report) => `${keyOf(report)} ${report.column} ${report.message}`;
  const unmatched = others.map(textOf);
  return reports.filter((report) => {
    const index = unmatched.indexOf(textOf(report));
    if (index >= 0) unmatched.splice(index, 1);
    return index < 0;
  });
}
