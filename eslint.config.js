import js from "@eslint/js";
import eslintPlugin from "eslint-plugin-eslint-plugin";
import { defineConfig, globalIgnores } from "eslint/config";
import globals from "globals";
import tenure from "tenure/eslint";
import tseslint from "typescript-eslint";

const SOURCE = ["{runtime,src,rules,cli,examples}/**/*.ts"];

const folders = (...names) => ({
  regex: `^(\\.\\./)+(${names.join("|")})/`,
  message: "Imports run one way: cli → rules → src. The runtime imports none of them.",
});
const packagesBut = (allowed, message) => ({ regex: `^(?!\\.${allowed})`, allowTypeImports: true, message });
const layoutOnly = {
  regex: "^(\\.\\./)+runtime/(?!memory/arithmetic\\.js$)",
  message: "The analyser takes only the layout arithmetic from the runtime, and knows the rest by its tags.",
};
const typescriptOnly = packagesBut(
  "|node:|typescript$",
  "The plugin loads only `typescript` and `node:` modules.",
);
/** The folders of the analyser. Each imports only those before it, types included. */
const ROOMS = [
  "base",
  "ir",
  "specs",
  "frontend",
  "relevance",
  "engine",
  "infer",
  "checks",
  "coverage",
  "explain",
  "driver",
];
const roomsAfter = (at) => ({
  regex: `^(\\.\\./)+(${ROOMS.slice(at + 1).join("|")})/`,
  message: `Imports run one way: ${ROOMS.toReversed().join(" → ")}.`,
});
const compilerTypesOnly = {
  regex: "^typescript$",
  allowTypeImports: true,
  message: "This folder does not know the compiler.",
};
const imports = (files, ...patterns) => ({
  files: [files],
  rules: { "@typescript-eslint/no-restricted-imports": ["error", { patterns }] },
});

export default defineConfig(
  globalIgnores([
    "dist",
    ".cache",
    ".corpus",
    "coverage",
    "**/fixtures",
    "test/cases",
    "examples/planted-bugs",
  ]),
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    linterOptions: { reportUnusedDisableDirectives: "error" },
    rules: {
      // `using` holds a lock or a resource for its scope, whether or not the name is read.
      "@typescript-eslint/no-unused-vars": [
        "error",
        { ignoreUsingDeclarations: true, ignoreRestSiblings: true, argsIgnorePattern: "^_" },
      ],
    },
  },
  {
    files: SOURCE,
    extends: [tseslint.configs.recommendedTypeCheckedOnly, tenure.configs.recommended],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      // An abort's reason, or a caught error, is passed on as it is.
      "@typescript-eslint/prefer-promise-reject-errors": [
        "error",
        { allowThrowingAny: true, allowThrowingUnknown: true },
      ],
    },
  },
  { files: ["examples/**/*.ts"], extends: [tenure.configs.strict] },
  { files: ["rules/*.ts"], extends: [eslintPlugin.configs.recommended] },

  imports("runtime/**", folders("src", "rules", "cli"), packagesBut("", "The runtime runs in browsers too.")),
  imports(
    "runtime/debug/**",
    folders("src", "rules", "cli"),
    packagesBut("|node:", "The runtime has no dependencies."),
  ),
  ...ROOMS.map((room, at) =>
    imports(
      `src/${room}/**`,
      folders("rules", "cli"),
      layoutOnly,
      typescriptOnly,
      ...(at < ROOMS.length - 1 ? [roomsAfter(at)] : []),
      ...(at < ROOMS.indexOf("frontend") ? [compilerTypesOnly] : []),
    ),
  ),
  {
    files: ["src/{relevance,engine,infer,checks/ownership}/**"],
    rules: {
      "no-restricted-syntax": [
        "error",
        { selector: "Identifier[name='checker']", message: "Only frontend/ asks the type checker." },
      ],
    },
    ignores: ["src/infer/traits.ts"],
  },
  imports("rules/**", folders("cli", "runtime"), typescriptOnly),
  imports("cli/**", folders("runtime")),
);
