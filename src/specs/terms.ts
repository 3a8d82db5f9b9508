// What the models of a resource say about it, beyond the methods that release it.
import { guesses } from "./guesses/index.js";
import type { TypeModel } from "./model.js";

export interface Terms extends Pick<
  TypeModel,
  "advice" | "empty" | "longLived" | "lasting" | "heldByBorrows" | "sourceFlag"
> {
  /** The release methods that commit, if it is a transaction. */
  readonly commit?: readonly string[];
  /** All of it may still be used once it has been released. */
  readonly isUsable?: boolean;
  /** Code that cannot be seen only borrows it, unless a contract says otherwise. */
  readonly isOnlyLent?: boolean;
}

/** The nearest type comes first, and wins. */
export function termsOf(types: readonly TypeModel[], release: readonly string[]): Terms {
  const nearest = <Key extends keyof TypeModel>(key: Key): TypeModel[Key] | undefined =>
    types.find((type) => type[key] !== undefined)?.[key];
  const commit = release.filter(
    (key) =>
      types.some(({ members }) => members?.[key]?.commits) ||
      (release.length > 1 && guesses("commit-name", key)),
  );
  return {
    advice: nearest("advice"),
    empty: nearest("empty"),
    longLived: nearest("longLived"),
    lasting: nearest("lasting"),
    heldByBorrows: nearest("heldByBorrows"),
    sourceFlag: nearest("sourceFlag"),
    commit: commit.length > 0 ? commit : undefined,
    isUsable: types.some(({ inert }) => inert?.includes("*")) || undefined,
  };
}
