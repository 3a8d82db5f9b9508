// @livekit/mutex 1.1.
//
// - `lock()` never rejects, and gives a plain function that unlocks.
// - Each call of that function lowers a count. A second call makes `isLocked()` lie on a `Mutex`, and lets one
//   holder too many into a `MultiMutex`.
import type { MemberModel, Model } from "../model.js";
import { LOCKS, NEVER_THROWS } from "./entries.js";

const members: Record<string, MemberModel> = {
  lock: { ...LOCKS, owned: true, as: "Unlock" },
  isLocked: NEVER_THROWS,
};

export const livekitMutex: Model = {
  name: "@livekit/mutex",
  from: ["@livekit/mutex"],
  types: {
    Unlock: { resource: ["()"] },
    Mutex: { lock: "mutex", members },
    MultiMutex: { lock: "counting", members },
  },
};
