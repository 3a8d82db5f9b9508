import ts from "typescript";

/** Options that accept most code as it is, for files that no tsconfig covers. */
export function defaultOptions(): ts.CompilerOptions {
  return {
    target: ts.ScriptTarget.ESNext,
    // `Preserve`, which also resolves `require`, is new in TypeScript 5.4.
    module: ts.ModuleKind.Preserve ?? ts.ModuleKind.ESNext,
    moduleResolution: ts.ModuleResolutionKind.Bundler,
    moduleDetection: ts.ModuleDetectionKind.Force,
    jsx: ts.JsxEmit.Preserve,
    strict: true,
    esModuleInterop: true,
    resolveJsonModule: true,
    // TypeScript 5 loads every @types package unless told otherwise, and 6 only when told so.
    ...(ts.versionMajorMinor.startsWith("5.") ? {} : { types: ["*"] }),
  };
}
