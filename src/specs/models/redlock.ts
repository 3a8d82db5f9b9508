// redlock 4, and 5 with its other names.
//
// - There is one lock for each resource. To take it again fails after some retries, unless it has expired by then.
// - A second release rejects.
// - A lock expires, and some programs leave it to. So it leaks only if another path releases it.
// - `extend` gives the lock to go on with: the same one in version 4, and a new one in 5.
import type { AcquireModel, Model } from "../model.js";
import { each } from "./entries.js";

const acquires: AcquireModel = { lock: "this", key: "0" };

export const redlock: Model = {
  name: "redlock",
  from: ["redlock"],
  types: {
    Redlock: {
      lock: "mutex",
      members: {
        ...each(["acquire", "lock"], {
          acquires,
          owned: true,
          cases: [
            { callback: "2", then: { defers: ["2"], gives: ["2"], owned: false } },
            { discarded: true, then: { acquires: { ...acquires, brief: true }, owned: false } },
          ],
        }),
        ...each(["release", "unlock"], { consumes: ["0"] }),
        extend: { aliases: "0" },
        using: { acquires, calls: ["last"] },
      },
    },
    Lock: {
      resource: ["release", "unlock"],
      leak: "if-released",
      advice: "Release it",
      inert: ["resource", "resources", "value", "expiration", "attempts"],
      members: { extend: { aliases: "this" } },
    },
  },
};
