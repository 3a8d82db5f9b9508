// In the built package, every `import ts from "typescript"` leads here (see scripts/build.js). To import a CommonJS
// module Node scans all its text for export names, even if it is loaded already, and the compiler has 9 MB of it.
import { createRequire } from "node:module";
import type ts from "typescript";
import { nativeCompiler } from "./native/index.js";
import { isNative, unfitTypeScript } from "./version.js";

function load(): typeof ts {
  const require = createRequire(import.meta.url);
  try {
    require.resolve("typescript/package.json");
  } catch (cause) {
    throw new Error(
      "Tenure's rules need a package that is not installed: typescript. Run: npm install --save-dev typescript",
      { cause },
    );
  }
  const compiler = require("typescript") as typeof ts;
  const problem = unfitTypeScript(compiler.version);
  if (problem !== undefined) throw new Error(problem);
  if (isNative(compiler.version)) return nativeCompiler("typescript", compiler.version);
  // Every export is a getter, and the analyser reads some of them for each node.
  return { ...compiler };
}

export default load();
