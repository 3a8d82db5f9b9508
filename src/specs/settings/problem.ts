/** The way from `settings.tenure` to an entry. */
export type Path = readonly (string | number)[];

export interface Problem {
  readonly path: Path;
  /** Finishes a sentence that begins with the path. */
  readonly text: string;
}

/** The path as JavaScript would write it. */
export function showPath(path: Path): string {
  const steps = path.map((step) =>
    typeof step === "string" && /^[A-Za-z_$][\w$]*$/.test(step) ? `.${step}` : `[${JSON.stringify(step)}]`,
  );
  return `settings.tenure${steps.join("")}`;
}

/** `"a", "b" or "c"`. */
export function showChoices(words: readonly string[]): string {
  return words
    .map((word) => JSON.stringify(word))
    .join(", ")
    .replace(/, (?=[^,]*$)/, " or ");
}
