import type { Linter, Rule } from "eslint";
import { rules } from "./all-rules.js";
import { version } from "./support/manifest.js";

interface Plugin {
  readonly meta: { readonly name: string; readonly namespace: string; readonly version: string };
  readonly rules: Record<string, Rule.RuleModule>;
  readonly configs: {
    /** Every rule, as an error. */
    readonly recommended: Linter.Config;
    /** As `recommended`, with the options that trade silence for completeness. */
    readonly strict: Linter.Config;
  };
}

const STRICT_OPTIONS: Record<string, object> = {
  "no-leak": { everyCallThrows: true, strict: true },
  "no-shared-mutation": { strict: true },
  "no-use-after-release": { everyCallInvalidates: true },
  "require-safety-comment": { assertions: true },
};

function config(name: string, options: Record<string, object>): Linter.Config {
  const entries = Object.keys(rules).map((rule): [string, Linter.RuleEntry] => [
    `tenure/${rule}`,
    options[rule] ? ["error", options[rule]] : "error",
  ]);
  return { name: `tenure/${name}`, rules: Object.fromEntries(entries) };
}

const plugin: Plugin = {
  meta: { name: "tenure", namespace: "tenure", version },
  rules,
  configs: { recommended: config("recommended", {}), strict: config("strict", STRICT_OPTIONS) },
};
for (const each of Object.values(plugin.configs)) each.plugins = { tenure: plugin };

// `require` returns the plugin itself, but TypeScript and transpilers look for `default` on it.
Object.defineProperty(plugin, "default", { value: plugin });

export default plugin;
/** @internal TypeScript before 5.6 cannot parse this in a declaration file. */
export { plugin as "module.exports" };
