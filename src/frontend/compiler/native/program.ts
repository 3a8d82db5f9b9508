import path from "node:path";
import type ts from "typescript";
import type * as Ast from "typescript-7/ast";
import type * as Sync from "typescript-7/sync";
import { cached } from "../../../base/collections.js";
import { Checker } from "./checker.js";
import { Connection } from "./connection.js";
import { type Diagnostic, diagnosticOf } from "./diagnostics.js";
import { copyIn, type Node } from "./nodes.js";
import { SourceFile } from "./source-file.js";

/** The compiler reads the disk itself, so a host's own `readFile` has no effect. These texts take its place. */
export interface Host {
  readonly texts?: ReadonlyMap<string, string>;
}

/** A program in a process of its own, so that all its memory is given back when it is closed. */
export class Program {
  readonly #connection: Connection;
  readonly #remote: Sync.Program;
  readonly #checker: Checker;
  readonly #files: readonly SourceFile[];
  readonly #byName: ReadonlyMap<string, SourceFile>;
  readonly #byRemote = new Map<Ast.SourceFile, SourceFile | undefined>();
  readonly #syntaxErrors = new Map<SourceFile | undefined, Diagnostic[]>();
  #origins?: ReadonlyMap<SourceFile, Sync.SourceFileMetadata | undefined>;

  constructor({ rootNames, options, projectReferences, host }: ts.CreateProgramOptions & { host?: Host }) {
    const texts = new Map(
      [...(host?.texts ?? [])].map(([name, text]) => [name.replaceAll(path.sep, "/"), text]),
    );
    const connection = (this.#connection = new Connection(host?.getCurrentDirectory() ?? process.cwd()));
    try {
      const compilerOptions = options as Sync.RawCompilerOptions;
      const snapshot = connection.ask(() =>
        connection.api.createSnapshot({
          createPrograms: [{ rootFiles: rootNames, compilerOptions, options: { projectReferences } }],
          fileSystem: texts.size > 0 ? { kind: "layer", files: Object.fromEntries(texts) } : undefined,
        }),
      );
      const [remote] = snapshot.operation.createdPrograms;
      this.#remote = remote;
      this.#files = connection
        .ask(() => remote.getSourceFileNames())
        .map(
          (name) =>
            new SourceFile(
              name,
              () => connection.ask(() => remote.getSourceFile(name) as Ast.SourceFile),
              texts.get(name),
            ),
        );
    } catch (error) {
      connection.close();
      throw error;
    }
    this.#byName = new Map(this.#files.map((file) => [this.#keyOf(file.fileName), file]));
    this.#checker = new Checker(connection, this.#remote.getProject().checker, (node) => this.#copyOf(node));
  }

  close(): void {
    this.#connection.close();
  }

  getTypeChecker(): Checker {
    return this.#checker;
  }

  getCompilerOptions(): Sync.CompilerOptions {
    return this.#remote.getCompilerOptions();
  }

  getCurrentDirectory(): string {
    return this.#remote.getCurrentDirectory();
  }

  getRootFileNames(): readonly string[] {
    return this.#remote.getRootFileNames();
  }

  getSourceFiles(): readonly SourceFile[] {
    return this.#files;
  }

  getSourceFile(name: string): SourceFile | undefined {
    return this.#byName.get(name) ?? this.#byName.get(this.#keyOf(name));
  }

  isSourceFileDefaultLibrary(file: SourceFile): boolean {
    return this.#originOf(file)?.isDefaultLibrary ?? false;
  }

  isSourceFileFromExternalLibrary(file: SourceFile): boolean {
    return this.#originOf(file)?.isFromExternalLibrary ?? false;
  }

  getSyntacticDiagnostics(file?: SourceFile): Diagnostic[] {
    return cached(this.#syntaxErrors, file, () =>
      this.#connection
        .ask(() => this.#remote.getSyntacticDiagnostics(file?.fileName))
        .map((each) => diagnosticOf(each, (name) => this.getSourceFile(name))),
    );
  }

  #originOf(file: SourceFile): Sync.SourceFileMetadata | undefined {
    if (!this.#origins) {
      const questions = this.#files.map(({ fileName }) => this.#remote.getSourceFileMetadata.gen(fileName));
      const answers = this.#connection.askAll(questions);
      this.#origins = new Map(this.#files.map((each, at) => [each, answers[at]]));
    }
    return this.#origins.get(file);
  }

  #copyOf(node: Ast.Node): Node {
    const remote = node.getSourceFile();
    const file = cached(this.#byRemote, remote, () => this.getSourceFile(remote.fileName));
    if (!file) throw new Error(`The compiler refers to ${remote.fileName}, which is not in its program.`);
    return copyIn(file, node);
  }

  #keyOf(name: string): string {
    const file = path.resolve(this.getCurrentDirectory(), name).replaceAll(path.sep, "/");
    return this.#remote.getCanonicalFileName(file);
  }
}
