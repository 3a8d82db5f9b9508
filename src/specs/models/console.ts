// The console formats its arguments and keeps none of them, so it is fine to log a released value.
import type { Model } from "../model.js";
import { LOOKS, PLATFORM } from "./entries.js";

export const logging: Model = {
  name: "console",
  from: PLATFORM,
  types: { Console: { members: { "*": LOOKS } } },
};
