/** Something that is assumed where there is no body to read, and no tag or model. */
export interface Guess {
  /** The code that it is about, and what is assumed of it. docs/guesses.md is made of these. */
  readonly when: string;
  readonly then: string;
  /** The names that it goes by, if it goes by names. */
  readonly names?: RegExp | readonly string[];
}
