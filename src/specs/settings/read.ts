import type { Model } from "../model.js";
import { formProblems } from "./check-form.js";
import { meaningProblems } from "./check-meaning.js";
import { type Problem, showPath } from "./problem.js";
import { settingsSchema } from "./schema.js";

class SettingsError extends Error {
  override readonly name = "SettingsError";
}

const NO_MODELS: readonly Model[] = [];
const MOST_SHOWN = 5;
const checked = new WeakSet<object>();

/**
 * The user's own models: the same array for the same settings. Throws a `SettingsError` that names the bad
 * entry.
 */
export function modelsFromSettings(settings: unknown): readonly Model[] {
  if (settings === undefined) return NO_MODELS;
  const valid = settings as { readonly models?: readonly Model[] };
  if (!checked.has(valid)) {
    refuse([...formProblems(settings, settingsSchema, [])]);
    refuse(valid.models?.flatMap((model, index) => [...meaningProblems(model, ["models", index])]) ?? []);
    checked.add(valid);
  }
  return valid.models ?? NO_MODELS;
}

function refuse(problems: readonly Problem[]): void {
  const sentences = [...new Set(problems.map(({ path, text }) => `\`${showPath(path)}\` ${text}`))];
  if (sentences.length === 0) return;
  const rest = sentences.splice(MOST_SHOWN).length;
  throw new SettingsError([...sentences, ...(rest > 0 ? [`And ${rest} more.`] : [])].join(" "));
}
