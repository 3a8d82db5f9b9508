// The table of guesses. A name changes a verdict only through an entry here, or because the language fixes its meaning.
import { experiments } from "../../base/experiments.js";
import { FAILURE_GUESSES } from "./failures.js";
import type { Guess } from "./guess.js";
import { LOCK_GUESSES } from "./locks.js";
import { RESOURCE_GUESSES } from "./resources.js";
import { TRANSACTION_GUESSES } from "./transactions.js";

export const GUESSES = { ...RESOURCE_GUESSES, ...FAILURE_GUESSES, ...LOCK_GUESSES, ...TRANSACTION_GUESSES };

export type GuessId = keyof typeof GUESSES;

/** Whether a guess that goes by no name is made. */
export function assumes(id: GuessId): boolean {
  return !experiments.withoutGuesses.has(id);
}

/** Whether a guess is made of this name. */
export function guesses(id: GuessId, name: string | undefined): boolean {
  const { names }: Guess = GUESSES[id];
  if (name === undefined || !names || !assumes(id)) return false;
  return names instanceof RegExp ? names.test(name) : names.includes(name);
}

/** The names of a guess that lists them. */
export function guessedNames(id: GuessId): readonly string[] {
  const { names = [] }: Guess = GUESSES[id];
  return names instanceof RegExp || !assumes(id) ? [] : names;
}
