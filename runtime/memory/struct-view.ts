import { show } from "../ownership/arguments.js";
import { TenureError } from "../ownership/error.js";
import type { Member } from "./arithmetic.js";
import type { CType } from "./ctype.js";
import type { Region } from "./region.js";
import { ADDRESS, assign, BaseView, bytesAt, CONTENTS, REGION } from "./view.js";

/** @internal */
export type ViewClass = new (type: CType, region: Region, address: number) => BaseView;

/** @internal Makes the class of one layout's views, with an accessor for each member. */
export function defineViewClass(members: readonly Member<CType>[]): ViewClass {
  class Struct extends BaseView {
    [CONTENTS](): object {
      return Object.fromEntries(members.map(({ name }) => [name, Reflect.get(this, name)]));
    }
  }
  for (const { name, shape, offset } of members) {
    Object.defineProperty(Struct.prototype, name, {
      enumerable: true,
      get(this: BaseView): unknown {
        return shape.load(this[REGION], this[ADDRESS] + offset);
      },
      set(this: BaseView, value: unknown): void {
        assign(shape, this[REGION], this[ADDRESS] + offset, value);
      },
    });
  }
  return Struct;
}

/** @internal Clears a struct or union, then writes the members that `init` names. */
export function storeMembers(
  type: Omit<CType, "members"> & { readonly members: readonly Member<CType>[] },
  region: Region,
  address: number,
  init: object,
): void {
  if (typeof init !== "object" || init === null) {
    throw new TenureError(
      "ERR_INVALID_ARGUMENT",
      `The type ${type.name} needs an object, not ${show(init)}.`,
    );
  }
  const entries: [string, unknown][] = Object.entries(init instanceof BaseView ? init[CONTENTS]() : init);
  bytesAt(region, address, type.size).fill(0);
  for (const [name, value] of entries) {
    const member = type.members.find((candidate) => candidate.name === name);
    if (!member)
      throw new TenureError("ERR_INVALID_ARGUMENT", `The type ${type.name} has no field \`${name}\`.`);
    if (value !== undefined) member.shape.store(region, address + member.offset, value);
  }
}
