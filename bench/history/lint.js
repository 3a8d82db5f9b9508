// Compiles one version of a bug's package, and lints the faulty file alone.
import path from "node:path";
import { fileURLToPath } from "node:url";
import tenure from "tenure/eslint";
import ts from "typescript";
import { isFailure, lintFile, ruleOf, USER_OPTIONS } from "../support/typed-lint.js";
import { install } from "./install.js";
import { parseLines } from "./match.js";

const OPTIONS = {
  ...USER_OPTIONS,
  module: ts.ModuleKind.Preserve,
  moduleResolution: ts.ModuleResolutionKind.Bundler,
  moduleDetection: ts.ModuleDetectionKind.Auto,
  allowImportingTsExtensions: true,
  experimentalDecorators: true,
  typeRoots: [fileURLToPath(new URL("../../node_modules/@types", import.meta.url))],
};

/** The declarations of the language and of Node, which are parsed once for all programs. */
const platform = new Map();

function compile(bug, { version }) {
  const { folder, files } = install(bug, version);
  const disk = ts.createCompilerHost(OPTIONS, true);
  const getSourceFile = (name, language) => {
    if (path.resolve(name).startsWith(path.dirname(folder))) return disk.getSourceFile(name, language);
    if (!platform.has(name)) platform.set(name, disk.getSourceFile(name, language));
    return platform.get(name);
  };
  const program = ts.createProgram(files, OPTIONS, { ...disk, getSourceFile });
  const file = program.getSourceFile(path.join(folder, bug.file));
  if (!file) throw new Error(`${bug.name}@${version} has no ${bug.file}.`);
  return { program, file };
}

/** Tenure's reports on the faulty file of one release, under `recommended`. */
export function lint(bug, release) {
  const { program, file } = compile(bug, release);
  const messages = lintFile(program, file.fileName, [tenure.configs.recommended]);
  const failure = messages.find((message) => message.fatal || isFailure(message));
  if (failure) throw new Error(`${bug.name}@${release.version} could not be linted: ${failure.message}`);
  return messages.map((message) => ({ ...message, rule: ruleOf(message) }));
}

/** Throws unless the faulty file of one release parses and has the listed lines. Tenure does not run. */
export function check(bug, release) {
  const { program, file } = compile(bug, release);
  const place = `${bug.file} of ${bug.name}@${release.version}`;
  const [error] = program.getSyntacticDiagnostics(file);
  if (error) throw new Error(`${place}: ${ts.flattenDiagnosticMessageText(error.messageText, "\n")}`);
  if (parseLines(release.lines).some(([, last]) => last > file.getLineStarts().length)) {
    throw new Error(`${place} has no lines ${release.lines}.`);
  }
}
