import type ts from "typescript";

/** The line that is to be explained. */
export interface Line {
  readonly file: ts.SourceFile;
  readonly isStrict: boolean;
  /** Whether a node starts on it. A call counts where its name is too. */
  readonly has: (node: ts.Node) => boolean;
  /** Whether the report of a node points to it, as to the way out on which a value leaks. */
  readonly isPointedToFrom: (node: ts.Node) => boolean;
  /** Whether a rule reports a node anywhere in the file. */
  readonly isReportedAt: (node: ts.Node) => boolean;
}

/** A sentence about one value, lock or call, and what more is known of it. */
export interface Paragraph {
  readonly subject: string;
  readonly facts: readonly string[];
}

export function listed(items: readonly string[]): string {
  return new Intl.ListFormat("en-GB").format(new Set(items));
}
