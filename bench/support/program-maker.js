import path from "node:path";
import ts from "typescript";

/**
 * Makes programs in which the texts of `overlay`, a Map by absolute path, stand in for the disk. A file whose
 * text is unchanged keeps its syntax tree from one program to the next, as it does in an editor.
 */
export function programMaker(options) {
  const disk = ts.createCompilerHost(options, true);
  const parsed = new Map();
  return (rootNames, overlay = new Map(), oldProgram = undefined) => {
    const folders = new Set([...overlay.keys()].flatMap(ancestorsOf));
    const readFile = (name) => overlay.get(name)?.replace(/^\uFEFF/, "") ?? disk.readFile(name);
    const host = {
      ...disk,
      readFile,
      fileExists: (name) => overlay.has(name) || disk.fileExists(name),
      directoryExists: (name) => folders.has(name) || disk.directoryExists(name),
      getSourceFile(name, languageOptions) {
        const text = readFile(name);
        if (text === undefined) return undefined;
        if (parsed.get(name)?.text !== text) {
          parsed.set(name, ts.createSourceFile(name, text, languageOptions, true));
        }
        return parsed.get(name);
      },
    };
    return ts.createProgram({ rootNames, options, host, oldProgram });
  };
}

function ancestorsOf(file) {
  const folder = path.dirname(file);
  return folder === file ? [] : [folder, ...ancestorsOf(folder)];
}
