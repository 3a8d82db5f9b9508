// Decides from Tenure's reports on two versions whether it found the bug that was fixed between them.

/** For each kind of fault, the rules whose reports can describe it. */
export const FITTING_RULES = {
  leak: ["no-leak"],
  "lock kept": ["no-leak"],
  "open transaction": ["no-leak"],
  "use after release": ["no-use-after-release", "no-escape"],
  deadlock: ["no-nested-lock", "lock-order"],
  race: ["no-await-race", "no-escape", "require-lock"],
};

/** `"3-5, 9"` is `[[3, 5], [9, 9]]`. */
export function parseLines(lines) {
  return lines.split(", ").map((range) => {
    const [, first, last = first] = /^([1-9]\d*)(?:-(\d+))?$/.exec(range) ?? [];
    if (!first || Number(last) < Number(first)) throw new Error(`"${range}" is not a range of lines.`);
    return [Number(first), Number(last)];
  });
}

/** The reports that start on one of `lines` and come from a rule that fits the kind of fault. */
export function fitting(reports, kind, lines) {
  const ranges = parseLines(lines);
  return reports.filter(
    ({ rule, messageId, line }) =>
      FITTING_RULES[kind].includes(rule) &&
      messageId !== "overBudget" &&
      ranges.some(([first, last]) => first <= line && line <= last),
  );
}

/**
 * Whether the bug is "found", "missed", or "reported after too", which is also a miss. `reportsOn(release)`
 * lints one version, and is asked for the later one only if the answer depends on it.
 *
 * Reports are told apart by rule and message id, because a fix may leave a second fault on the same lines.
 */
export function outcomeOf(bug, reportsOn) {
  const faultsOf = (release) =>
    fitting(reportsOn(release), bug.kind, release.lines).map(({ rule, messageId }) => `${rule} ${messageId}`);
  const before = faultsOf(bug.before);
  if (before.length === 0) return "missed";
  const after = faultsOf(bug.after);
  return before.some((fault) => !after.includes(fault)) ? "found" : "reported after too";
}
