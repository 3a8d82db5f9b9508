// Wires the rooms together for one program, and keeps the result for as long as the program lives.
import type ts from "typescript";
import { withinBudget } from "../base/budget.js";
import { cached } from "../base/collections.js";
import { ModelIndex } from "../frontend/contracts/model-index.js";
import { Frontend } from "../frontend/frontend.js";
import type { RoutineGraph } from "../frontend/lower/routine-graph.js";
import { lowerRoutine } from "../frontend/lower/routines.js";
import type { Routine } from "../frontend/syntax/nodes.js";
import { Acquisitions } from "../infer/acquisitions.js";
import { learnResource } from "../infer/classes/lifecycle.js";
import { Owners } from "../infer/classes/owning.js";
import { Effects } from "../infer/effects.js";
import { Kills } from "../infer/kills.js";
import { Locks } from "../infer/locks/summaries.js";
import type { Project } from "../infer/project.js";
import { Throwing } from "../infer/throwing.js";
import { ProgramNames } from "../relevance/program-names.js";
import { builtInModels } from "../specs/models/index.js";
import { modelsFromSettings } from "../specs/settings/read.js";

const projects = new WeakMap<ts.Program, Map<string, Project>>();
const modelsBySettings = new Map<string, ModelIndex>();

/** `settings` is the value of `settings.tenure`. */
export function projectOf(program: ts.Program, settings: unknown): Project {
  const bySettings = cached(projects, program, () => new Map<string, Project>());
  const key = JSON.stringify(settings ?? null);
  const modelsOf = (): ModelIndex => new ModelIndex([...modelsFromSettings(settings), ...builtInModels]);
  return cached(bySettings, key, () => new WiredProject(program, cached(modelsBySettings, key, modelsOf)));
}

class WiredProject extends Frontend implements Project {
  readonly names = new ProgramNames(this.program, this.models);
  readonly throwing: Throwing = new Throwing(this);
  readonly effects: Effects = new Effects(this);
  readonly kills: Kills = new Kills(this);
  readonly acquisitions: Acquisitions = new Acquisitions(this);
  readonly locks: Locks = new Locks(this);
  readonly owners = new Owners(this);
  readonly #graphs = new Map<Routine, RoutineGraph | undefined>();

  constructor(program: ts.Program, models: ModelIndex) {
    super(program, models);
    this.resources.learn = (type, described) => learnResource(this, this.owners, type, described);
  }

  graphOf(routine: Routine): RoutineGraph | undefined {
    const oracle = { checker: this.checker, ending: this.throwing.ending.bind(this.throwing) };
    return cached(this.#graphs, routine, () => withinBudget(() => lowerRoutine(routine, oracle)));
  }
}
