// Switches with which tests and benchmarks check the analyser's invariants. They are no part of its interface.

export const experiments = {
  /** `relevance/` answers yes to everything, which must change no report. */
  withoutGates: process.env.TENURE_WITHOUT_GATES === "1",
  /** The ids of guesses that are not made, to see what each is worth. */
  withoutGuesses: new Set(process.env.TENURE_WITHOUT_GUESSES?.split(",")),
};
