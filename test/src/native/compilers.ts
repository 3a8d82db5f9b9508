import { createRequire } from "node:module";
import { nativeCompiler } from "../../../src/frontend/compiler/native/index.js";

const require = createRequire(import.meta.url);

export const six = require("typescript");
export const seven = nativeCompiler("typescript-7", require("typescript-7").version);

export function programOf(ts, rootNames, options = {}) {
  const all = { strict: true, allowJs: true, noEmit: true, jsx: ts.JsxEmit.Preserve, types: [], ...options };
  const program = ts.createProgram({ rootNames, options: all, host: ts.createCompilerHost(all, true) });
  program.getTypeChecker();
  return program;
}
