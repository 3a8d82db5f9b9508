import { liveSignalOf, type WaitOptions } from "../sync/abort.js";
import { assertFunction, invalidArgument } from "./arguments.js";
import { type Cell, dropCell, newCell } from "./cell.js";
import { DevresGroup, type GroupMember } from "./devres-group.js";
import { untilSettled } from "./dispose.js";
import { TenureError } from "./error.js";
import { Handle } from "./handle.js";
import { Holder } from "./holder.js";
import { Inspectable } from "./inspectable.js";
import { abandon } from "./release-stack.js";
import type { AnyRelease, SelfReleasing } from "./release-types.js";
import { claimOwnership, releaseItself, requiredRelease } from "./self-release.js";
import { Teardown } from "./teardown.js";

/**
 * An access in progress, which keeps the resource of a `Devres` from being released.
 * @resource release
 */
export class DevresGuard<out T> extends Holder<T, void> {
  /** @internal */
  static adopt<T>(cell: Cell<T>): DevresGuard<T> {
    return new DevresGuard(cell);
  }

  /** @inert */
  get [Symbol.toStringTag](): "DevresGuard" {
    return "DevresGuard";
  }
}

/**
 * A resource that belongs to a `DevresGroup`, which releases it on unbinding. The `Devres` itself needs no
 * release, and may outlive the resource: access then fails cleanly.
 */
export class Devres<out T> extends Inspectable {
  readonly #group: DevresGroup;
  readonly #release: Cell<T>["release"];
  /** Counts the accesses in progress, plus one for this object, which drops it on being revoked. */
  #accesses: Cell<T> | undefined;
  #onIdle: (() => void) | undefined;
  #teardown: Teardown | undefined;
  /** Whether it has left its group without being revoked, because the value was released already. */
  #hasLeft = false;

  private constructor(group: DevresGroup, value: T, release: AnyRelease<T>) {
    super();
    this.#group = group;
    this.#release = release;
    this.#accesses = newCell(value, () => this.#onIdle?.());
    group.attach(this.#member);
    if (value instanceof DevresGroup && release === releaseItself) value.belongsTo(this.#member);
  }

  /**
   * Ties a value to a group. If the group is already unbound, the value is released and the call throws.
   * @keeps value
   * @defers release
   */
  static of<T>(group: DevresGroup, value: T, release: AnyRelease<T>): Devres<T>;
  /**
   * Ties a value that releases itself to a group.
   * @keeps value
   */
  static of<T extends SelfReleasing>(group: DevresGroup, value: T): Devres<T>;
  static of<T>(group: DevresGroup, value: T, release?: AnyRelease<T>): Devres<T> {
    const devres = Devres.#tie(group, value, release);
    claimOwnership(devres.#accesses as Cell<T>);
    return devres;
  }

  /**
   * Ties a registration to a group, for when nothing needs to reach it again.
   * @keeps value
   * @defers release
   */
  static register<T>(group: DevresGroup, value: T, release: AnyRelease<T>): void;
  /**
   * Ties a registration that releases itself to a group.
   * @keeps value
   */
  static register(group: DevresGroup, value: SelfReleasing): void;
  static register<T>(group: DevresGroup, value: T, release?: AnyRelease<T>): void {
    const devres = Devres.#tie(group, value, release);
    // With a callback it may be one of many registrations with the same object, such as listeners.
    if (release === undefined) claimOwnership(devres.#accesses as Cell<T>);
  }

  static #tie<T>(group: DevresGroup, value: T, release: AnyRelease<T> | undefined): Devres<T> {
    if (!(group instanceof DevresGroup)) throw invalidArgument("a DevresGroup", group, DevresGroup);
    const free = requiredRelease(value, release);
    if (group.isLive) return new Devres(group, value, free);
    const error = new TenureError("ERR_REVOKED", "The DevresGroup is unbound, so the value was released.");
    return abandon([() => free(value)], error);
  }

  get [Symbol.toStringTag](): "Devres" {
    return "Devres";
  }

  /** Whether new accesses fail. */
  get isRevoked(): boolean {
    return this.#accesses === undefined || (this.#hasLeft && !this.#group.isLive);
  }

  /**
   * Begins an access, or returns `undefined` if the resource is revoked.
   * @owned
   */
  tryAccess(): DevresGuard<T> | undefined {
    return this.isRevoked ? undefined : this.access();
  }

  /**
   * Begins an access, or throws `ERR_REVOKED`.
   * @owned
   */
  access(): DevresGuard<T> {
    const accesses = this.#accesses;
    if (!accesses || this.isRevoked)
      throw new TenureError("ERR_REVOKED", "This Devres was accessed after it was revoked.");
    accesses.count++;
    return DevresGuard.adopt(accesses);
  }

  /**
   * Runs `use` as one access, which lasts until its promise settles if it returns one.
   * If the resource is revoked, the call throws `ERR_REVOKED` at once.
   * @lends use
   */
  withAccess<R>(use: (value: T) => R): R {
    assertFunction(use, "the callback");
    const guard = this.access();
    return untilSettled(
      () => use(guard.value),
      () => guard.release(),
    );
  }

  /**
   * Releases the resource ahead of its group: refuses new accesses, and waits for those in progress.
   * A further call waits for the same outcome, and an abort ends only the wait.
   */
  async revoke(options?: WaitOptions): Promise<void> {
    const signal = liveSignalOf(options);
    await this.#begin().join(signal);
  }

  /** @internal */
  override describe(show: (value: unknown) => string): string {
    return `accesses: ${(this.#accesses?.count ?? 1) - 1}, value: ${show(this.#accesses?.value)}`;
  }

  /** @internal */
  override endState(): string | undefined {
    return this.isRevoked ? "revoked" : undefined;
  }

  readonly #member: GroupMember = {
    // The group reports an error only if no caller of `revoke` has had it.
    revoke: async () => {
      if (!this.#teardown?.isSpent) await this.#begin().join();
    },
    leaveIfSpent: () => {
      if (this.#release !== releaseItself || this.#accesses?.count !== 1 || !isSpent(this.#accesses.value))
        return;
      this.#hasLeft = true;
      this.#group.detach(this.#member);
    },
  };

  #begin(): Teardown {
    if (this.#teardown) return this.#teardown;
    const accesses = this.#accesses as Cell<T>;
    const release = this.#release;
    this.#accesses = undefined;
    this.#teardown = new Teardown("the revoking of a Devres", () => this.#group.detach(this.#member));
    this.#teardown.run(async () => {
      void dropCell(accesses);
      if (accesses.count > 0) await new Promise<void>((resolve) => (this.#onIdle = resolve));
      await release(accesses.value);
    });
    return this.#teardown;
  }
}

/** Whether the value is a handle whose own release would do nothing. */
function isSpent(value: unknown): boolean {
  return value instanceof DevresGroup ? value.isSpent : value instanceof Handle && !value.isLive;
}
