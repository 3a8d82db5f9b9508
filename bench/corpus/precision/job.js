// Lints one subject, in a process of its own.
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import ts from "typescript";
import { isFailure, ruleOf } from "../../support/messages.js";
import { load } from "../load.js";
import { answer } from "../processes.js";
import { quickLint } from "../quick-lint.js";
import { isTest } from "../test-files.js";

const TENURE = fileURLToPath(new URL("../../../dist/cli/main.js", import.meta.url));

await answer((subject, flags) => {
  const project = load(subject);
  const result = { folder: project.folder, lines: countLines(project), reports: [], failures: [] };
  if (flags.imports) return { ...result, untyped: untypedImports(project) };
  for (const { filePath, messages } of flags.check ? check(project, subject, flags) : lint(project, flags)) {
    for (const each of messages) {
      const { line, column, message } = each;
      const report = { file: project.relative(filePath), line, column, rule: ruleOf(each), message };
      (each.fatal || isFailure(each) ? result.failures : result.reports).push(report);
    }
  }
  return result;
});

function lint({ files, makeProgram }, { strict }) {
  const program = makeProgram();
  return files.map((filePath) => ({
    filePath,
    messages: quickLint(program, filePath, strict ? "strict" : "recommended"),
  }));
}

function check({ folder, files, relative }, { tsconfig }, { strict }) {
  const options = ["--format", "json", "--project", tsconfig, ...(strict ? ["--strict"] : [])];
  const { status, signal, stdout, stderr } = spawnSync(
    process.execPath,
    [TENURE, "check", ...options, ...files.map(relative)],
    { cwd: folder, encoding: "utf8", maxBuffer: Infinity },
  );
  const results = stdout.startsWith("[") ? JSON.parse(stdout) : undefined;
  if (!results || (status > 1 && results.every((each) => each.fatalErrorCount === 0))) {
    throw new Error(`tenure check ended with ${signal ?? status}:\n${stderr}`);
  }
  return results;
}

function countLines({ files, relative }) {
  const lines = { production: 0, tests: 0 };
  for (const name of files) {
    lines[isTest(relative(name)) ? "tests" : "production"] += readFileSync(name, "utf8")
      .trimEnd()
      .split("\n").length;
  }
  return lines;
}

/** The specifiers of the imports that lead to no types. */
function untypedImports({ files, makeProgram }) {
  const program = makeProgram();
  const checker = program.getTypeChecker();
  const specifiers = files
    .flatMap((name) => program.getSourceFile(name).statements)
    .filter((each) => each.moduleSpecifier && (each.importClause || ts.isExportDeclaration(each)))
    .map((statement) => statement.moduleSpecifier)
    .filter((specifier) => !checker.getSymbolAtLocation(specifier));
  return [...new Set(specifiers.map((specifier) => specifier.text))].sort();
}
