import path from "node:path";
import ts from "typescript";
import { programMaker } from "../support/program-maker.js";

/** Lists the files of a subject that are to be linted. `makeProgram(overlay, oldProgram)` compiles it. */
export function load({ tsconfig }) {
  const folder = path.dirname(tsconfig);
  const fail = ({ messageText }) => {
    throw new Error(`${tsconfig}: ${ts.flattenDiagnosticMessageText(messageText, "\n")}`);
  };
  const host = { ...ts.sys, onUnRecoverableConfigFileDiagnostic: fail };
  const { options, fileNames, errors } = ts.getParsedCommandLineOfConfigFile(tsconfig, undefined, host);
  const files = fileNames.filter((name) => !/\.d\.[cm]?ts$|\.json$/.test(name)).sort();
  if (files.length === 0)
    throw new Error(`${tsconfig} lists no source file. Its references are not followed.`);
  for (const error of errors) console.error(`${tsconfig}: ${error.messageText}`);
  const make = programMaker(options);
  return {
    folder,
    files,
    relative: (name) => path.relative(folder, name).replaceAll(path.sep, "/"),
    makeProgram: (overlay, oldProgram) => make(fileNames, overlay, oldProgram),
  };
}
