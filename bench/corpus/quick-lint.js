// Runs Tenure's rules through ESLint without building an ESTree and its scopes, which the rules never read.
// `npm run corpus -- --check` takes the full way, and must give the same reports.
import path from "node:path";
import { Linter } from "eslint";
import tenure from "tenure/eslint";

/** ESLint's messages for one file of `program`, under one of the plugin's configs. */
export function quickLint(program, fileName, config = "recommended") {
  const file = program.getSourceFile(fileName);
  const services = { program, esTreeNodeToTSNodeMap: { get: () => file } };
  const parser = { parseForESLint: () => ({ ast: emptyTree(file), services }) };
  return new Linter({ cwd: path.dirname(fileName) }).verify(
    file.text,
    { ...tenure.configs[config], files: ["*.{ts,tsx,mts,cts,js,jsx,mjs,cjs}"], languageOptions: { parser } },
    fileName,
  );
}

function emptyTree(file) {
  const { line, character } = file.getLineAndCharacterOfPosition(file.end);
  const loc = { start: { line: 1, column: 0 }, end: { line: line + 1, column: character } };
  return {
    type: "Program",
    sourceType: "module",
    body: [],
    tokens: [],
    comments: [],
    range: [0, file.end],
    loc,
  };
}
