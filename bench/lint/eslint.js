import { ESLint } from "eslint";
import tseslint from "typescript-eslint";
import { isFailure, parserConfig } from "../support/typed-lint.js";

const CONFIGS = {
  none: () => ({}),
  // What ESLint charges for having any rule at all. It then keeps each file's scopes until a full collection.
  idle: () => ({
    plugins: { bench: { rules: { idle: { create: () => ({}) } } } },
    rules: { "bench/idle": "error" },
  }),
  peer: () => ({
    plugins: { "@typescript-eslint": tseslint.plugin },
    rules: {
      "@typescript-eslint/no-floating-promises": "error",
      "@typescript-eslint/no-misused-promises": "error",
    },
  }),
  // Loaded late, so that only its own runs pay for loading it.
  async tenure() {
    const { default: tenure } = await import("tenure/eslint");
    return tenure.configs.recommended;
  },
};

export const CONTENDERS = Object.keys(CONFIGS);

/** ESLint as a user sets it up for a typed lint of `folder`, with one contender's rules. */
export async function eslintFor(contender, folder) {
  const parser = parserConfig({ projectService: true, tsconfigRootDir: folder });
  const overrideConfig = [parser, await CONFIGS[contender]()];
  return new ESLint({ cwd: folder, overrideConfigFile: true, overrideConfig, allowInlineConfig: false });
}

/** A run that gave up on a file would look fast. */
export function assertChecked(results) {
  for (const { filePath, messages } of results) {
    const failure = messages.find((message) => message.ruleId === null || isFailure(message));
    if (failure) throw new Error(`${filePath} was not checked: ${failure.message}`);
  }
}
