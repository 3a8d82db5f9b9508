import path from "node:path";
import { isComponent } from "../../rules/support/components.js";
import { filesUnder, isScript } from "../../rules/support/source-files.js";
import { Failure, messageOf } from "../failure.js";

export { foldersAbove } from "../../rules/support/source-files.js";

export function isSource(file: string): boolean {
  return isScript(file) || isComponent(file);
}

export function isInstalled(file: string): boolean {
  return file.split(path.sep).includes("node_modules");
}

export function sourcesUnder(folder: string, recursive = true): string[] {
  const onError = (error: unknown): never => {
    throw new Failure(`Cannot read a folder: ${messageOf(error)}`);
  };
  return filesUnder(folder, { matches: isSource, recursive, onError });
}
