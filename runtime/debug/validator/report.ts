/** One task held a lock of one class while it waited for a lock of another. */
export interface LockEdge {
  /** The class of the lock that was held. A subclass follows its class after a slash. */
  readonly from: string;
  /** The class of the lock that was asked for. */
  readonly to: string;
  /** The stack that took the first lock, one frame a line. */
  readonly heldAt: string;
  /** The stack that asked for the second. */
  readonly requestedAt: string;
}

/** A deadlock that has happened or could happen. */
export interface LockReport {
  readonly kind: "recursion" | "cycle";
  /** The classes involved, in the order of the edges. */
  readonly classes: readonly string[];
  /** Each edge leads to the next, and the last to the first. */
  readonly edges: readonly LockEdge[];
  /** The whole report as text, stacks included. */
  readonly message: string;
}

/**
 * `sameLock` tells one lock taken twice from two locks of one class.
 * @internal
 */
export function makeReport(edges: readonly LockEdge[], sameLock: boolean): LockReport {
  const classes = edges.map(({ from }) => from);
  const names = classes.map(quote);
  const kind = edges.length === 1 ? "recursion" : "cycle";
  const headline =
    kind === "cycle"
      ? `Lock order cycle: ${[...names, names[0]].join(" -> ")}. Tasks that take these paths at once can deadlock. Take the locks in one order everywhere.`
      : sameLock
        ? `Recursive locking: a task waits for ${names[0]}, which it holds itself. Pass the guard down, or unlock first.`
        : `Recursive locking: a task that holds one lock of the class ${names[0]} waits for another. Take them in a fixed order with lockNested(), or name them apart.`;
  const details = edges.map(
    ({ from, to, heldAt, requestedAt }) =>
      `  ${quote(from)} was taken\n${heldAt}\n  and, while it was held, ${quote(to)} was asked for\n${requestedAt}`,
  );
  return { kind, classes, edges, message: [headline, ...details].join("\n\n") };
}

/** @internal */
export function makeKeyReport(ascending: LockEdge, descending: LockEdge): LockReport {
  const detail = ({ heldAt, requestedAt }: LockEdge, comparison: string): string =>
    `  A key was taken\n${heldAt}\n  and, while it was held, a ${comparison} one was asked for\n${requestedAt}`;
  const message = [
    `Lock order cycle: the keys of ${quote(ascending.from)} are taken in both orders. Tasks that take these paths at once can deadlock. Take the keys together with lockAll().`,
    detail(ascending, "greater"),
    detail(descending, "lesser"),
  ].join("\n\n");
  return {
    kind: "cycle",
    classes: [ascending.from, descending.from],
    edges: [ascending, descending],
    message,
  };
}

function quote(name: string): string {
  return JSON.stringify(name);
}
