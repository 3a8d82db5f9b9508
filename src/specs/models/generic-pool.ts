// generic-pool 3.9.
//
// - What `acquire()` gives can be of any type. It goes back by `pool.release(it)` or `pool.destroy(it)`, and
//   both reject only if it is not on loan.
// - `use` lends one to its callback until the callback's promise settles.
// - `drain()` waits until every loan is back.
import type { Model } from "../model.js";
import { each, LOCKS_BRIEFLY, LOOKS } from "./entries.js";

export const genericPool: Model = {
  name: "generic-pool",
  from: ["generic-pool"],
  types: {
    PooledResource: { resource: [] },
    Pool: {
      lock: "pool",
      members: {
        acquire: { acquires: { lock: "this" }, owned: true, as: "PooledResource" },
        ...each(["release", "destroy"], { consumes: ["0"], throws: false }),
        use: { acquires: { lock: "this" }, lends: ["0"] },
        drain: LOCKS_BRIEFLY,
        isBorrowedResource: LOOKS,
      },
    },
  },
};
