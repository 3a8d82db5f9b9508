import { existsSync } from "node:fs";
import path from "node:path";
import ts from "typescript";
import { CompilerFailure } from "../../src/frontend/compiler/failure.js";
import { Failure } from "../failure.js";
import { relativePath, tell, type Host } from "../terminal.js";
import { foldersAbove, isInstalled } from "./source-files.js";

/** A tsconfig.json or jsconfig.json, as plain data that can be sent to another thread. */
export interface Config {
  readonly path: string;
  readonly options: ts.CompilerOptions;
  readonly references: readonly ts.ProjectReference[] | undefined;
  /** The root files, as the compiler spells and orders them. */
  readonly fileNames: readonly string[];
  readonly files: ReadonlySet<string>;
}

/** TypeScript's codes for a config that includes no files. */
const NO_INPUTS = new Set([18002, 18003]);
/** Its codes for an option or value that it does not know, which may be meant for another version. */
const UNKNOWN_OPTION = new Set([5023, 5025, 6046]);

/** Finds and reads configs, each once. */
export class Configs {
  readonly #host: Host;
  readonly #byPath = new Map<string, Config | undefined>();
  readonly #byFolder = new Map<string, Config | undefined>();

  constructor(host: Host) {
    this.#host = host;
  }

  /** The configs in the folders above a file, nearest first. A config further up is read only if it is asked for. */
  *above(file: string): Generator<Config> {
    for (const folder of foldersAbove(path.dirname(file))) {
      if (!this.#byFolder.has(folder)) {
        const found = ["tsconfig.json", "jsconfig.json"]
          .map((name) => path.join(folder, name))
          .find(existsSync);
        this.#byFolder.set(folder, found === undefined ? undefined : this.read(found));
      }
      const config = this.#byFolder.get(folder);
      if (config) yield config;
    }
  }

  /** A config and all that it refers to, directly or not. */
  withReferences(config: Config): Config[] {
    const all = new Set([config]);
    for (const { references = [] } of all) {
      for (const reference of references) {
        const referenced = this.read(path.resolve(ts.resolveProjectReferencePath(reference)));
        if (referenced) all.add(referenced);
      }
    }
    return [...all];
  }

  /** Gives nothing for a broken config of an installed package, which often extends a file that was not published. */
  read(file: string): Config | undefined {
    try {
      if (!this.#byPath.has(file)) this.#byPath.set(file, this.#parse(file));
    } catch (error) {
      throw error instanceof CompilerFailure ? new Failure(error.message) : error;
    }
    return this.#byPath.get(file);
  }

  #parse(file: string): Config | undefined {
    const errors: ts.Diagnostic[] = [];
    const host = {
      ...ts.sys,
      onUnRecoverableConfigFileDiagnostic: (error: ts.Diagnostic): void => void errors.push(error),
    };
    const parsed = ts.getParsedCommandLineOfConfigFile(file, undefined, host);
    if (parsed) errors.push(...ts.getConfigFileParsingDiagnostics(parsed));
    for (const error of errors) {
      if (NO_INPUTS.has(error.code)) continue;
      const line = error.file
        ? `:${error.file.getLineAndCharacterOfPosition(error.start ?? 0).line + 1}`
        : "";
      const place = relativePath(this.#host.cwd, error.file?.fileName ?? file) + line;
      const message = `${place}: ${ts.flattenDiagnosticMessageText(error.messageText, " ")}`;
      if (UNKNOWN_OPTION.has(error.code)) {
        tell(this.#host, "note", message);
      } else if (isInstalled(file)) {
        tell(this.#host, "note", `${message} This config is not used.`);
        return undefined;
      } else {
        throw new Failure(message);
      }
    }
    if (!parsed) return undefined;
    const { options, projectReferences: references, fileNames } = parsed;
    const files = new Set(fileNames.map((name) => path.resolve(name)));
    return { path: file, options: { ...options }, references, fileNames, files };
  }
}
