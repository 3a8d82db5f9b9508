// What the compiler reads outside a program: configs, and text that is in no file.
import path from "node:path";
import type ts from "typescript";
import type * as Ast from "typescript-7/ast";
import type * as Sync from "typescript-7/sync";
import { Connection } from "./connection.js";
import { type Diagnostic, diagnosticOf } from "./diagnostics.js";
import { SourceFile } from "./source-file.js";
import { fileExists, readFile } from "./system.js";

type ParsedConfig = Omit<Sync.ParsedCommandLine, "errors"> & { readonly errors: readonly Diagnostic[] };

let shared: Connection | undefined;

/** One process serves a run of such questions, and ends once the caller's synchronous work is done. */
function parse<T>(question: (api: Sync.API) => T): T {
  if (!shared) queueMicrotask(endParsing);
  const connection = (shared ??= new Connection(process.cwd()));
  return connection.ask(() => question(connection.api));
}

export function endParsing(): void {
  shared?.close();
  shared = undefined;
}

export function createSourceFile(fileName: string, text: string): SourceFile {
  const remote = parse((api): Ast.SourceFile => {
    const held = api.createSourceFile(fileName, text);
    const { sourceFile } = held;
    // The tree stays readable. Only the compiler's copy is let go.
    held.dispose();
    return sourceFile;
  });
  return new SourceFile(fileName, () => remote);
}

export function getParsedCommandLineOfConfigFile(
  file: string,
  _overrides: undefined,
  host: { onUnRecoverableConfigFileDiagnostic(error: Partial<Diagnostic>): void },
): ParsedConfig | undefined {
  if (readFile(file) === undefined) {
    host.onUnRecoverableConfigFileDiagnostic({ code: 5083, messageText: `Cannot read file '${file}'.` });
    return undefined;
  }
  const parsed = parse((api) => api.parseConfigFile(file));
  // That passes over an error in the JSON itself.
  const { error } = parse((api) => api.readConfigFile(file));
  const errors = error ? [error, ...parsed.errors] : parsed.errors;
  const fileOf = (name: string): SourceFile => createSourceFile(name, readFile(name) ?? "");
  return { ...parsed, errors: errors.map((each) => diagnosticOf(each, fileOf)) };
}

export function getConfigFileParsingDiagnostics({ errors }: ParsedConfig): readonly Diagnostic[] {
  return errors;
}

export function resolveProjectReferencePath(reference: ts.ProjectReference): string {
  return reference.path.endsWith(".json") ? reference.path : path.join(reference.path, "tsconfig.json");
}

export function findConfigFile(
  folder: string,
  exists: (file: string) => boolean = fileExists,
): string | undefined {
  const file = path.join(folder, "tsconfig.json");
  if (exists(file)) return file;
  return path.dirname(folder) === folder ? undefined : findConfigFile(path.dirname(folder), exists);
}
