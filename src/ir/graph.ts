// The control flow of one routine: a few operations, in blocks with forward jumps. Blocks nest as the source does,
// so that an analysis can step over one that does not concern it.
import type ts from "typescript";
import type { Constant, Test } from "./conditions.js";
import type { Slot } from "./slots.js";

export interface Located {
  /** The positions of its first and last operations. */
  first: number;
  last: number;
}

export interface Base extends Located {
  readonly node: ts.Node;
  /** The slots that it reads. */
  readonly reads: readonly Slot[];
  /** The slot that it defines. */
  readonly to?: Slot;
  readonly context: Context;
}

/** What surrounds an operation. */
export interface Context {
  /** The nearest list of statements. */
  readonly scope: Block;
  readonly loop?: Block;
  /** Inside a `try` block or a `catch` clause, where an exception does not simply leave. */
  readonly guarded: boolean;
  /** Inside a `try` block that has a `catch` clause. */
  readonly caught?: boolean;
  /** The `try` statement whose `finally` block it is in. */
  readonly finalizing?: Finally;
}

export interface Shapes {
  /** `to = from`. With no `from`, a value that nothing is known about, or the constant. */
  copy: { readonly to: Slot; readonly from?: Slot; readonly constant?: Constant };
  /** `to = from.key`. A computed key is `undefined`. */
  member: { readonly to: Slot; readonly from: Slot; readonly key?: string };
  /** `object.key = from`. */
  store: { readonly object: Slot; readonly key: string; readonly from?: Slot; readonly constant?: Constant };
  /** Copies the properties, or the elements, of `from` into `into`. */
  spread: {
    readonly from: Slot;
    readonly into: Slot;
    readonly elements: boolean;
    readonly awaited?: boolean;
  };
  /** Takes the next element of `from`, or jumps if there is none. */
  next: { readonly to: Slot; readonly from: Slot; readonly target: Label; readonly awaited: boolean };
  call: {
    readonly node: CallNode;
    readonly to: Slot;
    /** The last name in the callee's expression. */
    readonly name?: string;
    readonly receiver?: Slot;
    /** The function, where it is not a method. */
    readonly callee?: Slot;
    readonly args: readonly (Slot | undefined)[];
    readonly awaited: boolean;
  };
  await: { readonly to: Slot; readonly from?: Slot };
  /** Shows a value to code that the analyser does not follow. */
  expose: { readonly from: Slot };
  yield: unknown;
  /** The end of a `using` variable's scope. */
  dispose: { readonly from: Slot; readonly awaited: boolean; readonly rejects: boolean };
  /** Jumps if the answer is `when`. Without a test, it may go either way. */
  test: {
    readonly test?: Test;
    readonly from?: Slot;
    readonly other?: Slot;
    readonly when: boolean;
    readonly target: Label;
  };
  /** If `isReached` says no, nothing gets this far. It is costly, so it is asked only where that makes a difference. */
  jump: { readonly target: Target; readonly isReached?: () => boolean };
  /** The process ends. */
  halt: unknown;
}

export type OpKind = keyof Shapes;
export type Fields<K extends OpKind> = Shapes[K];
export type OpOf<K extends OpKind> = Base & { readonly kind: K } & Shapes[K];
export type Op = { [K in OpKind]: OpOf<K> }[OpKind];
export type CallOp = OpOf<"call">;

export interface Label extends Located {
  readonly kind: "label";
}

export type Target = Label | "return" | "throw";

export interface Block extends Located {
  readonly kind: "block";
  readonly items: Item[];
  /** Whether any item is a label. */
  labelled: boolean;
  /** It starts again when it reaches its end. */
  readonly repeats: boolean;
  /** The loop around it. */
  readonly loop?: Block;
}

export interface Catch extends Located {
  readonly kind: "catch";
  readonly body: Block;
  readonly handler: Block;
}

export interface Finally extends Located {
  readonly kind: "finally";
  readonly body: Block;
  /** Runs on every way out of `body`. */
  readonly finalizer: Block;
}

export type Item = Op | Label | Block | Catch | Finally;

/** Whether the routine gives way to other tasks at this operation. */
export function suspends(op: Op): boolean {
  return op.kind === "await" || op.kind === "yield" || ("awaited" in op && op.awaited === true);
}

/** Just past the last position from which control can come back to `op`, in loops that start after `since`. */
export function reachOf(op: Op, since = -1): number {
  let reach = op.last;
  for (let loop = op.context.loop; loop && loop.first > since; loop = loop.loop) reach = loop.last + 0.5;
  return reach;
}

export type CallNode = ts.CallExpression | ts.NewExpression | ts.TaggedTemplateExpression;
