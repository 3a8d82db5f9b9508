import { readdirSync } from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import type { Linter } from "eslint";
import ts from "typescript";
import { lintFile, programMaker, SOURCE_FILE, USER_OPTIONS } from "../../bench/support/typed-lint.js";
import plugin from "../../rules/index.js";

export interface LintOptions {
  /** The default is `recommended`. */
  config?: "recommended" | "strict";
  /** The value of `settings.tenure`. */
  settings?: unknown;
  /** Runs only these rules of the config, named without `tenure/`. */
  only?: string[];
  /** Changes to the config's rules, as in `{ "tenure/no-leak": "off" }`. */
  rules?: Linter.RulesRecord;
}

/** Texts by relative file name. */
export type Sources = Record<string, string>;

// Inside the package, so that `tenure` resolves through its `exports` to dist/, and libraries to node_modules/.
const MEMORY = fileURLToPath(new URL("../in-memory", import.meta.url));

const makeProgram = programMaker(USER_OPTIONS);

/** One TypeScript program, with the types that a user of the package gets. */
export class Project {
  readonly program: ts.Program;

  private constructor(
    private readonly root: string,
    readonly names: string[],
    private readonly sources: Sources,
    oldProgram?: ts.Program,
  ) {
    const overlay = new Map(Object.entries(sources).map(([name, text]) => [this.pathOf(name), text]));
    const roots = names.map((name) => this.pathOf(name));
    this.program = makeProgram(roots, overlay, oldProgram);
  }

  static ofFolder(folder: string | URL) {
    return new Project(pathOfFolder(folder), sourcesIn(folder), {});
  }

  /** Imports resolve as they would from `folder`. */
  static ofSources(sources: Sources, folder: string | URL = MEMORY) {
    return new Project(pathOfFolder(folder), Object.keys(sources), sources);
  }

  /** The next program of an editor: these files are changed or added, and the others keep their trees. */
  edit(sources: Sources) {
    const names = [...new Set([...this.names, ...Object.keys(sources)])];
    return new Project(this.root, names, { ...this.sources, ...sources }, this.program);
  }

  pathOf(name: string) {
    return path.join(this.root, name);
  }

  file(name: string) {
    const file = this.program.getSourceFile(this.pathOf(name));
    if (!file) throw new Error(`${name} is not in the project.`);
    return file;
  }

  lint(name: string, options: LintOptions = {}): Linter.LintMessage[] {
    const base = plugin.configs[options.config ?? "recommended"];
    const chosen = Object.entries(base.rules).filter(
      ([id]) => options.only?.includes(id.replace("tenure/", "")) ?? true,
    );
    const rules = { ...Object.fromEntries(chosen), ...options.rules };
    const settings = options.settings === undefined ? {} : { tenure: options.settings };
    return lintFile(this.program, this.pathOf(name), [{ ...base, rules, settings }]);
  }

  typeErrors(name: string) {
    const file = this.file(name);
    return [...this.program.getSyntacticDiagnostics(file), ...this.program.getSemanticDiagnostics(file)].map(
      ({ start, messageText }) =>
        `${name}:${file.getLineAndCharacterOfPosition(start).line + 1}: ` +
        ts.flattenDiagnosticMessageText(messageText, "\n"),
    );
  }
}

function pathOfFolder(folder: string | URL) {
  return path.resolve(folder instanceof URL ? fileURLToPath(folder) : folder);
}

/** The relative names of the source files in a folder and below it, apart from those in node_modules/. */
export function sourcesIn(folder: string | URL) {
  return readdirSync(pathOfFolder(folder), { recursive: true, encoding: "utf8" })
    .filter((name) => SOURCE_FILE.test(name) && !name.split(path.sep).includes("node_modules"))
    .sort();
}
