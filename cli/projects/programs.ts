import path from "node:path";
import ts from "typescript";
import { defaultOptions } from "../../rules/support/default-options.js";
import type { Project } from "./plan.js";

export interface Sources extends Pick<Project, "config" | "folder" | "extraRoots"> {
  /** More root files by their absolute paths, with the text that each has whatever is on disk. */
  readonly texts?: ReadonlyMap<string, string>;
}

/** The caller must close the program. */
export function openProgram({ config, folder, extraRoots, texts = new Map() }: Sources): ts.Program {
  const options = { ...(config?.options ?? defaultOptions()), noEmit: true };
  if (extraRoots.size > 0) options.allowJs = true;
  const host = Object.assign(ts.createCompilerHost(options, true), {
    getCurrentDirectory: (): string => path.resolve(folder),
    // As an editor does, read the sources of referenced projects, so that they need not be built first.
    useSourceOfProjectReferenceRedirect: (): boolean => true,
    // The native compiler takes the texts, and the others take the two functions.
    texts,
    fileExists: (name: string): boolean => texts.has(path.resolve(name)) || ts.sys.fileExists(name),
    readFile: (name: string): string | undefined => texts.get(path.resolve(name)) ?? ts.sys.readFile(name),
  });
  const more = [...new Set([...extraRoots, ...texts.keys()])].filter((file) => !config?.files.has(file));
  const rootNames = [...(config?.fileNames ?? []), ...more.sort()];
  return ts.createProgram({ rootNames, options, host, projectReferences: config?.references });
}

/** Ends the compiler's process, if the program has one. Its nodes and types are of no use afterwards. */
export function closeProgram(program: ts.Program & { close?(): void }): void {
  program.close?.();
}
