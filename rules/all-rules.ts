import type { Rule } from "eslint";
import lockOrder from "./lock-order.js";
import noAwaitRace from "./no-await-race.js";
import noEscape from "./no-escape.js";
import noLeak from "./no-leak.js";
import noNestedLock from "./no-nested-lock.js";
import noSharedMutation from "./no-shared-mutation.js";
import noSleepInAtomic from "./no-sleep-in-atomic.js";
import noPinnedMove from "./no-pinned-move.js";
import noUnneededSafetyComment from "./no-unneeded-safety-comment.js";
import noUseAfterRelease from "./no-use-after-release.js";
import requireLock from "./require-lock.js";
import requireSafetyComment from "./require-safety-comment.js";
import validContract from "./valid-contract.js";
import validHasWork from "./valid-has-work.js";
import validOffset from "./valid-offset.js";
import validWait from "./valid-wait.js";

export const rules: Record<string, Rule.RuleModule> = {
  "lock-order": lockOrder,
  "no-await-race": noAwaitRace,
  "no-escape": noEscape,
  "no-leak": noLeak,
  "no-nested-lock": noNestedLock,
  "no-shared-mutation": noSharedMutation,
  "no-sleep-in-atomic": noSleepInAtomic,
  "no-pinned-move": noPinnedMove,
  "no-unneeded-safety-comment": noUnneededSafetyComment,
  "no-use-after-release": noUseAfterRelease,
  "require-lock": requireLock,
  "require-safety-comment": requireSafetyComment,
  "valid-contract": validContract,
  "valid-has-work": validHasWork,
  "valid-offset": validOffset,
  "valid-wait": validWait,
};
