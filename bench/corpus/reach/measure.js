import { isFailure } from "../../support/messages.js";
import { applyEdits, lineAt } from "../../support/syntax.js";
import { quickLint } from "../quick-lint.js";
import { isTest } from "../test-files.js";
import { isAbout } from "./credit.js";
import { deletion, sitesIn } from "./sites.js";

/**
 * Deletes every other release of the production code, in memory, and then the rest, so that each pass leaves the
 * program's habits to be seen. Gives each release with the new `report` about its value, if there is one.
 */
export function measureReach({ files, relative, makeProgram }) {
  const original = makeProgram();
  const checker = original.getTypeChecker();
  const sites = files
    .filter((name) => !isTest(relative(name)))
    .flatMap((name) => sitesIn(original.getSourceFile(name), checker).map((site) => ({ ...site, name })));
  const before = linterOf(original);
  const reports = new Map();
  for (const parity of [0, 1]) {
    const half = sites.filter((_, index) => index % 2 === parity);
    if (half.length === 0) continue;
    const after = linterOf(makeProgram(textsWithout(half, original), original));
    for (const site of half) {
      const isNew = (report) => !before(site.name).some((old) => isSame(old, report));
      reports.set(
        site,
        after(site.name).find((report) => isAbout(report, site, checker) && isNew(report)),
      );
    }
  }
  return sites.map((site) => ({
    kind: site.kind,
    file: relative(site.name),
    line: lineAt(site.node),
    text: site.node.getText().replace(/\s+/g, " "),
    report: reports.get(site) && `line ${reports.get(site).line}: ${reports.get(site).message}`,
  }));
}

function textsWithout(sites, program) {
  const editsIn = (name) => sites.filter((site) => site.name === name).map(deletion);
  const names = [...new Set(sites.map((site) => site.name))];
  return new Map(names.map((name) => [name, applyEdits(program.getSourceFile(name).text, editsIn(name))]));
}

/** Lints a file when it is first asked for. */
function linterOf(program) {
  const linted = new Map();
  return (name) => {
    if (!linted.has(name)) linted.set(name, lint(program, name));
    return linted.get(name);
  };
}

function lint(program, name) {
  const [error] = program.getSourceFile(name).parseDiagnostics;
  if (error) throw new Error(`${name} does not parse: ${error.messageText}`);
  const messages = quickLint(program, name);
  const failure = messages.find(isFailure);
  if (failure) throw new Error(`${name}: ${failure.message}`);
  return messages;
}

function isSame(a, b) {
  return a.line === b.line && a.column === b.column && a.ruleId === b.ruleId && a.messageId === b.messageId;
}
