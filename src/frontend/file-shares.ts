// What each file adds to a program. An editor makes a new program for each edit, with nearly the same files in the same
// order, so only the files that differ from the last program's are looked at.
import type ts from "typescript";
import { cached } from "../base/collections.js";

type ShareOf<S> = (file: ts.SourceFile, program: ts.Program) => S | undefined;

/** What a program's successors have in common with it: its first file, which is a library that outlives edits. */
export function anchorOf(program: ts.Program): object {
  return program.getSourceFiles()[0] ?? program;
}

/** Gives the shares of the files that have one. A file's share is worked out once. */
export function sharesOf<S>(shareOf: ShareOf<S>): (program: ts.Program) => S[] {
  const byFile = new WeakMap<ts.SourceFile, S | undefined>();
  const last = new WeakMap<object, { files: readonly ts.SourceFile[]; shares: (S | undefined)[] }>();
  return (program) => {
    const [files, earlier] = [program.getSourceFiles(), last.get(anchorOf(program))];
    const shares = files.map((file, at) =>
      earlier?.files[at] === file ? earlier.shares[at] : cached(byFile, file, () => shareOf(file, program)),
    );
    last.set(anchorOf(program), { files, shares });
    return shares.filter((share) => share !== undefined);
  };
}

/** Gives what `combine` makes of all the shares, which is kept for as long as they stay the same. */
export function combined<S, V>(
  shareOf: ShareOf<S>,
  combine: (shares: readonly S[]) => V,
): (program: ts.Program) => V {
  const sharesIn = sharesOf(shareOf);
  const byProgram = new WeakMap<ts.Program, V>();
  const last = new WeakMap<object, { shares: readonly S[]; value: V }>();
  return (program) =>
    cached(byProgram, program, () => {
      const [shares, earlier] = [sharesIn(program), last.get(anchorOf(program))];
      if (
        earlier?.shares.length === shares.length &&
        shares.every((share, at) => share === earlier.shares[at])
      )
        return earlier.value;
      const value = combine(shares);
      last.set(anchorOf(program), { shares, value });
      return value;
    });
}
