import { invalidArgument, privateConstructor } from "./arguments.js";
import { assertMovable, type Cell, newCell } from "./cell.js";
import { TenureError } from "./error.js";
import { Holder } from "./holder.js";
import { Owned } from "./owned.js";
import {
  type AlwaysRefCounted,
  type OwnableRefCounted,
  type RefCounted,
  type RefCountOps,
  releaseAsCount,
  resolveOps,
} from "./ref-counted.js";
import type { Attempt, Released } from "./release-types.js";
import { releaseItself } from "./self-release.js";

/**
 * One count on an object that counts its own references. Releasing the handle calls `decRef`.
 * @resource release
 */
export class ARef<out T> extends Holder<T, void> {
  /** Absent if the value implements the traits itself. */
  readonly #foreign: RefCountOps<T> | undefined;
  readonly #ops: RefCountOps<T>;

  private constructor(value: T, ops: RefCountOps<T>, foreign: RefCountOps<T> | undefined) {
    if (typeof ops?.decRef !== "function") throw privateConstructor(new.target);
    super(countCell(value, ops));
    this.#ops = ops;
    this.#foreign = foreign;
  }

  /**
   * Adds a count to an object, given a plain reference to it.
   * @uses value
   * @owned
   */
  static of<T extends AlwaysRefCounted>(value: T): ARef<T>;
  /**
   * Adds a count to a foreign object, which `ops` counts.
   * @uses value
   * @owned
   */
  static of<T>(value: T, ops: RefCountOps<T> & { alwaysRefCounted: true; isUnique?: never }): ARef<T>;
  static of<T>(value: T, foreign?: RefCountOps<T>): ARef<T> {
    const ops = resolveOps(value, foreign);
    if (ops.alwaysRefCounted !== true) {
      throw new TenureError(
        "ERR_INVALID_ARGUMENT",
        "ARef.of needs an AlwaysRefCounted value. Clone an ARef, or take over a count with ARef.fromRaw.",
      );
    }
    ops.incRef(value);
    return new ARef(value, ops, foreign);
  }

  /**
   * Takes over a count that the caller holds.
   * @unsafe The caller must hold one count on the value, and must not give it up in any other way.
   * @keeps value
   * @owned
   */
  static fromRaw<T extends RefCounted>(value: T): ARef<T>;
  /**
   * Takes over a count that the caller holds on a foreign object, which `ops` counts.
   * @unsafe The caller must hold one count on the value, and must not give it up in any other way.
   * @keeps value
   * @owned
   */
  static fromRaw<T>(value: T, ops: RefCountOps<T>): ARef<T>;
  static fromRaw<T>(value: T, foreign?: RefCountOps<T>): ARef<T> {
    return new ARef(value, resolveOps(value, foreign), foreign);
  }

  /**
   * Turns single ownership into one count. From then on `decRef` releases the value, and not the owner's callback.
   * @consumes owned
   * @owned
   */
  static fromOwned<T extends OwnableRefCounted>(owned: Owned<T, Released>): ARef<T>;
  /**
   * Turns single ownership of a foreign object into one count.
   * @consumes owned
   * @owned
   */
  static fromOwned<T>(
    owned: Owned<T, Released>,
    ops: RefCountOps<T> & { isUnique(value: T): boolean; alwaysRefCounted?: false },
  ): ARef<T>;
  static fromOwned<T>(owned: Owned<T, Released>, foreign?: RefCountOps<T>): ARef<T> {
    if (!(owned instanceof Owned)) throw invalidArgument("an Owned", owned, Owned);
    const { value } = owned;
    const ops = resolveOps(value, foreign);
    assertOwnable(ops);
    assertMovable(value, "taken out");
    ops.intoShared?.(value);
    return new ARef(owned.intoInner(), ops, foreign);
  }

  /** @inert */
  get [Symbol.toStringTag](): "ARef" {
    return "ARef";
  }

  /**
   * Adds a count, and returns its handle.
   * @owned
   */
  clone(): ARef<T> {
    const { value } = this;
    this.#ops.incRef(value);
    return new ARef(value, this.#ops, this.#foreign);
  }

  /**
   * Whether both handles count the same object.
   * @uses other
   */
  ptrEq(other: ARef<unknown>): boolean {
    if (!(other instanceof ARef)) throw invalidArgument("an ARef", other, ARef);
    return this.value === other.value;
  }

  /**
   * Kills the handle without a `decRef`. The result carries the count until `ARef.fromRaw` takes it over.
   * @consumes this
   */
  intoRaw(): T {
    return this.take("moved").value;
  }

  /**
   * Turns the count into single ownership if it is the only one. The type must supply `isUnique`.
   * @consumes this
   * @owned
   */
  tryIntoOwned(): Attempt<Owned<T>, ARef<T>> {
    const { value } = this;
    const ops = this.#ops;
    assertOwnable(ops);
    if (!ops.isUnique?.(value)) return { ok: false, handle: this.move() };
    ops.fromShared?.(value);
    this.take("moved");
    const release = this.#foreign ? (held: T): void => releaseAsCount(held, ops) : releaseItself;
    return { ok: true, value: Owned.adopt(newCell(value, release)) };
  }

  /** @internal */
  override wrap(cell: Cell<T>): this {
    return new ARef(cell.value, this.#ops, this.#foreign) as this;
  }
}

function countCell<T>(value: T, ops: RefCountOps<T>): Cell<T> {
  return newCell(value, (held) => void ops.decRef(held));
}

function assertOwnable<T>(ops: RefCountOps<T>): void {
  if (ops.isUnique && ops.alwaysRefCounted !== true) return;
  throw new TenureError(
    "ERR_INVALID_ARGUMENT",
    "Only an OwnableRefCounted value converts between Owned and ARef: it needs isUnique(), " +
      "and must not be AlwaysRefCounted.",
  );
}
