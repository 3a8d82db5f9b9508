// lru-cache 7 to 11.
//
// - A cache drops its oldest entry when it is full. Only its `dispose` or `disposeAfter` option can release that.
// - `get` and `peek` give what the cache still holds.
import type { Model } from "../model.js";
import { each } from "./entries.js";

export const lruCache: Model = {
  name: "lru-cache",
  from: ["lru-cache"],
  types: {
    LRUCache: {
      members: {
        set: {
          keeps: ["1"],
          cases: [{ madeBy: "LRUCache", without: ["0.dispose", "0.disposeAfter"], then: { evicts: ["1"] } }],
        },
        ...each(["get", "peek", "fetch", "memo", "find"], { borrowed: true }),
      },
    },
  },
};
