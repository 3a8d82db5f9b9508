import { assertMovable, takeOut } from "./cell.js";
import { Holder } from "./holder.js";
import { ownerCell, releaseItself, requiredRelease } from "./self-release.js";

/**
 * A handle that is its value's only owner, and so may take it out or replace it.
 * @resource release
 */
export abstract class SoleHolder<out T, out R> extends Holder<T, R> {
  /**
   * Takes the value out. The release callback does not run: releasing the value is now up to the caller.
   * @consumes this
   * @owned
   */
  intoInner(): T {
    assertMovable(this.value, "taken out");
    return takeOut(this.take("moved"));
  }

  /**
   * Puts another value in, and returns an owner of the old one. The release callback serves both.
   * @keeps value
   * @invalidates this
   * @owned
   */
  replace(value: T): this {
    const { value: old, release } = this.cell();
    assertMovable(old, "replaced");
    if (release === releaseItself) requiredRelease(value, undefined);
    return this.wrap(this.swap(ownerCell(value, release)));
  }
}
