import type { Knowledge } from "../engine/knowledge.js";
import type { RoutineGraph } from "../frontend/lower/routine-graph.js";
import type { Routine } from "../frontend/syntax/nodes.js";
import type { Acquisitions } from "./acquisitions.js";
import type { Owners } from "./classes/owning.js";
import type { Effects } from "./effects.js";
import type { Kills } from "./kills.js";
import type { Locks } from "./locks/summaries.js";
import type { Throwing } from "./throwing.js";

/** All that is known about one program, worked out on demand. None of it depends on which files are linted. */
export interface Project extends Knowledge {
  readonly throwing: Throwing;
  readonly effects: Effects;
  readonly kills: Kills;
  readonly acquisitions: Acquisitions;
  readonly locks: Locks;
  readonly owners: Owners;
  /** A routine's control flow, unless it is over budget. */
  graphOf(routine: Routine): RoutineGraph | undefined;
}
