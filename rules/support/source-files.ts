// Which files on disk are source, as the command and the plugin both see it.
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import path from "node:path";
import ts from "typescript";

const SCRIPT = /\.(?:[cm]?[jt]s|[jt]sx)$/;
const GENERATED = /(?:^|[\\/])(?:dist|build|out|coverage)[\\/].*\.(?:[cm]?js|d\.[cm]?ts)$|\.min\.js$/;

/** No file that people write is larger than this. docs/cli.md states it. */
export const MAX_FILE_BYTES = 4_000_000;

/** TypeScript or JavaScript. */
export function isScript(file: string): boolean {
  return SCRIPT.test(file);
}

export function isJavaScript(file: string): boolean {
  return /\.[cm]?jsx?$/.test(file);
}

export function isDeclarations(file: string): boolean {
  return /\.d\.(?:[^./\\]+\.)?[cm]?ts$/.test(file);
}

export function isToolConfig(file: string): boolean {
  return /^\.|\.config\.\w+$/.test(path.basename(file));
}

/** Whether the path from `folder` to `file` looks like a build's output. */
export function isGenerated(folder: string, file: string): boolean {
  return GENERATED.test(path.relative(folder, file));
}

/** Decodes as the compiler does, UTF-16 included. Where that gives nothing, Node throws the reason. */
export function readText(file: string): string {
  return ts.sys.readFile(file) ?? readFileSync(file, "utf8");
}

export function sizeOf(file: string): number {
  return statSync(file, { throwIfNoEntry: false })?.size ?? 0;
}

/** Whether a root file is given to the compiler as empty. Declarations are not, since other files need their types. */
export function isTooLargeToLoad(file: string): boolean {
  return !isDeclarations(file) && sizeOf(file) > MAX_FILE_BYTES;
}

interface Search {
  readonly matches: (file: string) => boolean;
  readonly recursive?: boolean;
  /** Without this, a folder that cannot be read counts as empty. */
  readonly onError?: (error: unknown) => void;
}

/** Leaves out node_modules, hidden names, and links to folders, which may lead in a circle. */
export function filesUnder(folder: string, search: Search): string[] {
  const { matches, recursive = true, onError } = search;
  const attempt = <T>(read: () => T[]): T[] => {
    try {
      return read();
    } catch (error) {
      onError?.(error);
      return [];
    }
  };
  return attempt(() => readdirSync(folder, { withFileTypes: true })).flatMap((entry) => {
    const file = path.join(folder, entry.name);
    if (entry.name.startsWith(".") || entry.name === "node_modules") return [];
    if (entry.isDirectory()) return recursive ? filesUnder(file, search) : [];
    if (!matches(file)) return [];
    return entry.isFile()
      ? file
      : attempt(() => (statSync(file, { throwIfNoEntry: false })?.isFile() ? [file] : []));
  });
}

/** `folder` and its ancestors. An installed package is no part of the project that installed it. */
export function* foldersAbove(folder: string): Generator<string> {
  for (let current = folder; path.basename(current) !== "node_modules"; current = path.dirname(current)) {
    yield current;
    if (current === path.dirname(current)) return;
  }
}

export function packageFolderOf(file: string): string | undefined {
  return [...foldersAbove(path.dirname(file))].find((folder) =>
    existsSync(path.join(folder, "package.json")),
  );
}

/** The folder directly below `root` that holds a file, or `root` itself. Files without a config are grouped by it. */
export function partOf(root: string, file: string): string {
  const [top = "", ...rest] = path.relative(root, file).split(path.sep);
  return rest.length > 0 ? path.join(root, top) : root;
}
