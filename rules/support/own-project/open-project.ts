// One project that the plugin has opened itself. Its program is that of the files on disk, with the text of the one
// that is being linted. A new program parses only the files that have changed.
import { statSync } from "node:fs";
import path from "node:path";
import ts from "typescript";
import { isComponent, savedScriptOf, type Script, scriptOf, withWrittenNames } from "../components.js";
import { foldersAbove, isTooLargeToLoad } from "../source-files.js";
import { allowsJs, type Plan } from "./layout.js";

export class OpenProject {
  /** Tells one state of the disk from another, as far as which files there are and how imports resolve. */
  readonly signature: string;
  readonly #plan: Plan;
  /** The saved files, by the compiler's names. */
  readonly #parsed = new Map<string, { file: ts.SourceFile | undefined; stamp: string }>();
  readonly #scripts = new Map<string, { script: Script | undefined; stamp: string }>();
  #unsaved: (Script & { file?: ts.SourceFile }) | undefined;
  #program: ts.Program | undefined;
  #isStale = true;

  constructor(plan: Plan, signature: string) {
    this.#plan = plan;
    this.signature = signature;
  }

  static signatureOf({ folder, options, references, files }: Plan): string {
    const installed = [...foldersAbove(folder)].map((above) => stampOf(path.join(above, "node_modules")));
    return JSON.stringify([options, references, [...files], installed]);
  }

  /** Forgets the files that have changed on disk. */
  refresh(): void {
    for (const known of [this.#parsed, this.#scripts]) {
      for (const [name, { stamp }] of known) {
        if (stamp !== stampOf(withWrittenNames(name))) this.#isStale = known.delete(name);
      }
    }
  }

  /** Nothing, if the project neither lists nor imports the file. */
  with(fileName: string, text: string): { program: ts.Program; file: ts.SourceFile } | undefined {
    const linted = isComponent(fileName)
      ? scriptOf(fileName, text, allowsJs(this.#plan.options))
      : { name: fileName, text };
    if (this.#unsaved?.name !== linted.name || this.#unsaved.text !== linted.text) {
      const unsaved = this.#savedText(fileName) === linted.text ? undefined : linted;
      this.#isStale ||= unsaved !== this.#unsaved;
      this.#unsaved = unsaved;
    }
    if (this.#isStale || !this.#program) this.#program = this.#createProgram();
    this.#isStale = false;
    const file = this.#program.getSourceFile(linted.name);
    return file && { program: this.#program, file };
  }

  #savedText(fileName: string): string | undefined {
    if (isTooLargeToLoad(fileName)) return undefined;
    if (isComponent(fileName)) return this.#savedScript(fileName)?.text;
    return this.#parsed.get(fileName)?.file?.text ?? ts.sys.readFile(fileName);
  }

  #savedScript(file: string): Script | undefined {
    const known = this.#scripts.get(file) ?? {
      stamp: stampOf(file),
      script: savedScriptOf(file, allowsJs(this.#plan.options)),
    };
    this.#scripts.set(file, known);
    return known.script;
  }

  #createProgram(): ts.Program {
    const { folder, options, references, files } = this.#plan;
    const unsaved = this.#unsaved;
    const rootNames = [...files].flatMap((file) => {
      if (!isComponent(file)) return file;
      return (
        (unsaved && withWrittenNames(unsaved.name) === file ? unsaved : this.#savedScript(file))?.name ?? []
      );
    });
    const host = Object.assign(ts.createCompilerHost(options, true), {
      getCurrentDirectory: (): string => folder,
      // As an editor does, read the sources of referenced projects, so that they need not be built first.
      useSourceOfProjectReferenceRedirect: (): boolean => true,
      getSourceFile: this.#sourceFile.bind(this),
    });
    return ts.createProgram({
      rootNames,
      options,
      host,
      projectReferences: references,
      oldProgram: this.#program,
    });
  }

  #sourceFile(
    spelling: string,
    how: ts.ScriptTarget | ts.CreateSourceFileOptions,
  ): ts.SourceFile | undefined {
    const parse = (text: string): ts.SourceFile => ts.createSourceFile(spelling, text, how, true);
    const name = path.resolve(spelling);
    if (this.#unsaved?.name === name) return (this.#unsaved.file ??= parse(this.#unsaved.text));
    if (!this.#parsed.has(name)) {
      const written = withWrittenNames(name);
      const stamp = stampOf(written);
      const text = this.#plan.files.has(written) ? (this.#savedText(written) ?? "") : ts.sys.readFile(name);
      this.#parsed.set(name, { stamp, file: text === undefined ? undefined : parse(text) });
    }
    return this.#parsed.get(name)?.file;
  }
}

function stampOf(file: string): string {
  const stats = statSync(file, { throwIfNoEntry: false });
  return `${stats?.mtimeMs} ${stats?.size}`;
}
