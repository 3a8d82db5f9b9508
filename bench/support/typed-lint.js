// Lints the files of one TypeScript program through ESLint's Linter. Files may come from memory.
import path from "node:path";
import { Linter } from "eslint";
import ts from "typescript";
import tseslint from "typescript-eslint";

export { isFailure, ruleOf } from "./messages.js";
export { programMaker } from "./program-maker.js";

export const SOURCE_FILE = /\.(?:[cm]?[jt]s|[jt]sx)$/;

/** The compiler options of a typical strict project. */
export const USER_OPTIONS = {
  strict: true,
  target: ts.ScriptTarget.ESNext,
  module: ts.ModuleKind.NodeNext,
  moduleDetection: ts.ModuleDetectionKind.Force,
  lib: ["lib.esnext.d.ts", "lib.dom.d.ts", "lib.dom.iterable.d.ts", "lib.dom.asynciterable.d.ts"],
  types: ["node"],
  jsx: ts.JsxEmit.Preserve,
  allowJs: true,
  checkJs: true,
  skipLibCheck: true,
  noEmit: true,
};

/** The flat config that parses every kind of source with typescript-eslint, and obeys no comment. */
export function parserConfig(parserOptions) {
  return {
    files: ["**/*.{ts,tsx,mts,cts,js,jsx,mjs,cjs}"],
    languageOptions: {
      parser: tseslint.parser,
      parserOptions: { disallowAutomaticSingleRunInference: true, ...parserOptions },
    },
    linterOptions: { reportUnusedDisableDirectives: "off" },
  };
}

/** ESLint's messages for one file of `program` under the given flat configs. */
export function lintFile(program, fileName, configs) {
  const file = program.getSourceFile(fileName);
  if (!file) throw new Error(`${fileName} is not in the program.`);
  const all = [{ ignores: ["!**/node_modules/"] }, parserConfig({ programs: [program] }), ...configs];
  const linter = new Linter({ cwd: path.parse(fileName).root });
  return linter.verify(file.text, all, { filename: fileName, allowInlineConfig: false });
}
