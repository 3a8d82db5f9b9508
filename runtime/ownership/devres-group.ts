import { liveSignalOf, type WaitOptions } from "../sync/abort.js";
import { Handle } from "./handle.js";
import { unwind } from "./release-stack.js";
import { Teardown } from "./teardown.js";

/**
 * A resource, as its group sees it.
 * @internal
 */
export interface GroupMember {
  revoke(): Promise<void>;
  /** Leaves the group if its value has been released some other way, so that nothing is left to do for it. */
  leaveIfSpent(): void;
}

/** A group with fewer members is not searched for spent ones. */
const FIRST_SWEEP = 32;

/**
 * The parent of a set of `Devres`: the time for which a driver is bound to its device.
 * @resource unbind
 */
export class DevresGroup extends Handle {
  /** Oldest first. */
  readonly #members = new Set<GroupMember>();
  /** The members of other groups whose value this group is. */
  #memberships: GroupMember[] | undefined;
  #nextSweep = FIRST_SWEEP;
  #teardown: Teardown | undefined;

  constructor() {
    super();
  }

  /** @inert */
  get [Symbol.toStringTag](): "DevresGroup" {
    return "DevresGroup";
  }

  /**
   * Revokes the resources one at a time, newest first: each refuses new accesses, waits for those in progress,
   * and is released. An error does not stop the rest. A further call waits for the same outcome, and an abort
   * ends only the wait.
   * @idempotent
   */
  async unbind(options?: WaitOptions): Promise<void> {
    const signal = liveSignalOf(options);
    if (!this.#teardown) {
      this.kill("released");
      this.#teardown = new Teardown("the unbinding of a DevresGroup", () => this.#leaveParents());
      this.#teardown.run(
        async () => await unwind(Array.from(this.#members, (member) => () => member.revoke())),
      );
    }
    await this.#teardown.join(signal);
  }

  /** Unbinds, unless a caller has already seen that end. */
  async [Symbol.asyncDispose](): Promise<void> {
    if (!this.isSpent) await this.unbind();
  }

  /**
   * Whether it has unbound, and has no error left to report.
   * @inert
   * @internal
   */
  get isSpent(): boolean {
    return this.#teardown?.isSpent === true;
  }

  /**
   * Other handles do not say when they are released. So the group looks each time that it has doubled in size.
   * @internal
   */
  attach(member: GroupMember): void {
    if (this.#members.size >= this.#nextSweep) {
      for (const each of this.#members) each.leaveIfSpent();
      this.#nextSweep = Math.max(FIRST_SWEEP, this.#members.size * 2);
    }
    this.#members.add(member);
  }

  /** @internal */
  detach(member: GroupMember): void {
    this.#members.delete(member);
  }

  /**
   * This group is the value of `member`, which can leave its own group once this one has unbound.
   * @internal
   */
  belongsTo(member: GroupMember): void {
    (this.#memberships ??= []).push(member);
  }

  /** @internal */
  override describe(): string {
    return `resources: ${this.#members.size}`;
  }

  #leaveParents(): void {
    for (const member of this.#memberships ?? []) member.leaveIfSpent();
    this.#memberships = undefined;
  }
}
