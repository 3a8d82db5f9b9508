// Which calls give their caller something to release: by a contract, by the body, or by a guess.
import ts from "typescript";
import { Solver } from "../base/solver.js";
import type { Origin } from "../engine/origin.js";
import type { Callee } from "../frontend/calls/callees.js";
import { isCollection, isPromiseMethod } from "../frontend/calls/timing.js";
import { THIS } from "../frontend/contracts/contract.js";
import { argumentsOf } from "../frontend/lower/accesses.js";
import { type CallSite, nameOfCall, namesOf } from "../frontend/outline/file-names.js";
import { AS_FACTORY } from "../frontend/outline/keys.js";
import { keysGivenBy } from "../frontend/outline/locals.js";
import { keysOfResult, keysOfType } from "../frontend/outline/mentions.js";
import {
  annotationOf,
  CALL,
  declaredName,
  type FunctionNode,
  hasBody,
  isAmbient,
  isClosure,
  unwrap,
} from "../frontend/syntax/nodes.js";
import type { CallNode, CallOp } from "../ir/graph.js";
import { ANY_ELEMENT } from "../ir/place.js";
import { AWAITED } from "../ir/slots.js";
import { givesCallbacksResult, mayGiveAt } from "../relevance/endings.js";
import { RESULT } from "../specs/effect.js";
import { isLearnt } from "../specs/evidence.js";
import { assumes, guesses } from "../specs/guesses/index.js";
import { type Resource, variantOf } from "../specs/resource.js";
import { mayGiveItselfOut } from "./constructors.js";
import { contentsOfNew } from "./contents.js";
import { declaredOwnedResults } from "./declared-results.js";
import { endsWithItsMaker, givesWhatItIsGiven, guessFactory, isUsuallyDisposed } from "./factories.js";
import { releasedByHabit } from "./habits.js";
import { unlockableAt } from "./locks/unlockable.js";
import type { Project } from "./project.js";
import { resolvedBy } from "./promised.js";
import { inferReturns, isSameReturns, type OwnedResult, type Returns, SHARED } from "./returns.js";
import { isSealedIn, viewsLentHandle } from "./wrappers.js";

export interface Acquisition extends Origin {
  readonly op: CallOp;
}

export class Acquisitions {
  readonly #returns = new Solver<FunctionNode, Returns>({
    keyOf: (routine) => routine,
    initial: SHARED,
    compute: (routine) => inferReturns(this.project, routine),
    isSame: isSameReturns,
  });

  constructor(private readonly project: Project) {}

  by(op: CallOp): Acquisition[] {
    const { names, callees } = this.project;
    if (op.name === "map") return this.#mapped(op);
    if (!mayGiveAt(op, names.mayAcquire) || op.node.kind === ts.SyntaxKind.TaggedTemplateExpression)
      return [];
    if (op.node.expression.kind === ts.SyntaxKind.SuperKeyword) return [];
    const callee = callees.of(op.node);
    const results = this.#withHabits(
      op,
      mayGive(callee, names.mayAcquire) ? this.#resultsOf(op, callee) : [],
    );
    if (results.length === 0 && !callee.contract.model.acquires) return [];
    const isPending = !op.awaited && this.project.returnsPromise(callee);
    const result = isPending ? op.to.child(AWAITED) : op.to;
    const origins = results.map(({ paths, resource, doubt, isEmpty, madeBy }): Acquisition => ({
      op,
      slots: paths.map((keys) => result.descend(keys)),
      resource,
      doubt,
      isEmpty,
      madeBy: madeBy?.node,
      status: "owned",
    }));
    const unlockable = isPending ? undefined : unlockableAt(this.project, op, callee);
    if (!unlockable) return origins;
    const [guard] = origins;
    const { slot, method, isHarmful, leak } = unlockable;
    if (guard) return [{ ...guard, slots: [...guard.slots, slot] }];
    const unlocked = this.project.resources.ofModel({ resource: [method], idempotent: !isHarmful, leak });
    const resource = variantOf(unlocked, { release: [] });
    return [{ op, slots: [op.to, slot], resource, status: "owned" }];
  }

  /** Whether a call may give something that leaks if the caller does nothing. This lowers no routine. */
  mayOwe(call: CallNode): boolean {
    if (nameOfCall(call) === "map") return true;
    const { names, callees } = this.project;
    const callee = callees.of(call);
    if (callee.contract.model.owned ?? callee.contract.model.acquires) return true;
    const isOptional = (resource: Resource | undefined): boolean => (resource?.leak ?? "always") !== "always";
    if (
      givesCallbacksResult(call, names.mayOwe) ||
      releasedByHabit(this.project, call)?.resource.leak === "always"
    )
      return true;
    return mayGive(callee, names.mayOwe) && !this.project.declaredResources(call).every(isOptional);
  }

  /** `paths.map((path) => open(path))`. */
  #mapped(op: CallOp): Acquisition[] {
    const callback = op.args[0]?.variable.closure;
    const { callees, names } = this.project;
    if (
      !callback ||
      !hasBody(callback) ||
      !keysGivenBy(namesOf(callback)).some(names.mayAcquire) ||
      !isCollection(callees.of(op.node))
    )
      return [];
    const { owned } = this.#returns.get(callback);
    if (owned.length === 0) return [];
    const { types } = this.project;
    const signature = types.signatureDeclaredBy(callback);
    const isPending = this.project.isThenable(signature && types.roughResultOf(signature));
    const element = op.to.descend(isPending ? [ANY_ELEMENT, AWAITED] : [ANY_ELEMENT]);
    return owned.map(({ paths, resource, doubt }) => ({
      op,
      slots: paths.map((keys) => element.descend(keys)),
      resource,
      doubt,
      status: "owned",
    }));
  }

  returnsOf(routine: FunctionNode): Returns {
    return this.#returns.get(routine);
  }

  /** The calls in a function's body whose results it returns for its caller to release. */
  passedOnBy(routine: FunctionNode): CallSite[] {
    return this.#returns.get(routine).owned.flatMap(({ madeBy }) => madeBy ?? []);
  }

  /** What the program does with a result counts where its type and its callee leave room. */
  #withHabits(op: CallOp, results: readonly OwnedResult[]): readonly OwnedResult[] {
    if (results.some(isSettled)) return results;
    const habit = releasedByHabit(this.project, op.node);
    if (!habit) return results;
    const known = results.find(({ paths }) => String(paths) === String(habit.paths));
    if (!known) return [...results, habit];
    const { release, freedBy, leak, evidence } = habit.resource;
    const isStronger = leak === "always" && known.resource.evidence.kind !== "guess";
    const changes = {
      release: [...new Set([...known.resource.release, ...release])],
      freedBy,
      ...((isStronger || known.doubt) && { leak, evidence }),
    };
    return results.map((each) =>
      each === known ? { ...known, doubt: false, resource: variantOf(known.resource, changes) } : each,
    );
  }

  /** What the callback of `timed(() => connect())`, or of `then`, gives, if the call passes that on. */
  #relayed(op: CallOp, callee: Callee): readonly OwnedResult[] {
    return relayedCallbacks(callee).flatMap(({ index, callback }) => {
      const isRelayed = callee.body
        ? this.#returns.get(callee.body).relays === index
        : isPromiseMethod(callee) && callee.name === "then" && index === 0;
      return isRelayed ? this.#returns.get(callback).owned : [];
    });
  }

  #resultsOf(op: CallOp, callee: Callee): readonly OwnedResult[] {
    const { model } = callee.contract;
    if (model.owned) return declaredOwnedResults(this.project, op, callee);
    if ((model.borrowed ?? model.aliases) !== undefined || model.owned === false) return [];
    const relayed = [...this.#relayed(op, callee), ...resolvedBy(this.project, callee)];
    if (relayed.length > 0) return relayed;
    if (ts.isNewExpression(op.node)) {
      const resource = this.project.resourceOfResult(op);
      if (!resource) return [];
      const contents = contentsOfNew(this.project, op.node, resource);
      const isOptional = contents === "nothing" || viewsLentHandle(op, callee, resource);
      const made = isOptional ? variantOf(resource, { leak: "if-released" }) : resource;
      const doubt = this.#registersItself(callee, resource);
      return [
        {
          paths: [[]],
          resource: made,
          doubt,
          isEmpty:
            contents === "nothing yet" ||
            resource.terms.empty === true ||
            (isLearnt(resource.evidence) && resource.starts !== undefined),
        },
      ];
    }
    const { bodies } = this.project.callees.targetsOf(op.node);
    const all = bodies.map((body) => this.#returns.get(body));
    // Only what holds for every implementation counts.
    const returns = all.every(({ owned }) => owned.length > 0)
      ? (all.find(({ owned }) => owned.some(({ resource, doubt }) => doubt || resource.leak !== "always")) ??
        all[0])
      : all.find(({ owned }) => owned.length === 0);
    return returns && returns.otherwise !== "unseen"
      ? this.#inferredResults(op, callee, returns)
      : this.#guessedResults(op, callee);
  }

  #inferredResults(op: CallOp, callee: Callee, { owned, otherwise }: Returns): OwnedResult[] {
    // Where the body leaves it open, the program's own habit decides.
    const isTakenAsOwned = isUsuallyDisposed(this.project, callee);
    const isNew = otherwise === "built" || (otherwise === "relayed" && isTakenAsOwned);
    const resource = isNew || owned.length > 0 ? this.project.resourceOfResult(op) : undefined;
    if (owned.length === 0) {
      if (!resource || isLearnt(resource.evidence)) return [];
      const { evidence } = resource;
      const isAdorned = evidence.kind === "guess" && evidence.id === "plain-data";
      return whole(
        isAdorned ? variantOf(resource, { leak: "always", evidence: { kind: "dispose symbol" } }) : resource,
        false,
      );
    }
    return owned.flatMap((given) =>
      this.#asSeenByCaller(op, resource && isTakenAsOwned ? { ...given, doubt: false } : given, resource),
    );
  }

  #guessedResults(op: CallOp, callee: Callee): OwnedResult[] {
    const resource = givesWhatItIsGiven(this.project, op) ? undefined : this.project.resourceOfResult(op);
    const verdict = resource && guessFactory(this.project, op, resource);
    if (!resource || !verdict) return [];
    if (isLearnt(resource.evidence))
      return whole(resource, !guesses("factory-name", callee.name) || resource.starts !== undefined);
    const isOptional =
      resource.leak === "always" &&
      assumes("made-by-resource") &&
      endsWithItsMaker(this.project, callee, resource);
    return whole(
      isOptional
        ? variantOf(resource, { leak: "if-released", evidence: { kind: "guess", id: "made-by-resource" } })
        : resource,
      verdict === "perhaps",
    );
  }

  /** A caller that is shown only an interface with no way to release cannot be asked to. */
  #asSeenByCaller(op: CallOp, given: OwnedResult, seen: Resource | undefined): OwnedResult[] {
    if (given.paths.some((keys) => keys.length > 0)) {
      if (seen)
        return [
          { ...given, paths: [[]], resource: seen.starts ? variantOf(seen, { starts: undefined }) : seen },
        ];
      // In a union such as `{ ok: false } | { ok: true, page }`, a test of the tag says whether it is there.
      const isOpen = given.doubt || this.project.resultType(op).isUnion();
      return [{ ...given, doubt: isOpen || isSealedIn(this.project, op, given) }];
    }
    // What made it optional shows in the body, and not in the type.
    const { leak, evidence } = given.resource;
    if (seen) return [{ ...given, resource: leak === "always" ? seen : variantOf(seen, { leak, evidence }) }];
    const { release } = given.resource;
    const type = this.project.resultType(op);
    const canRelease =
      release.length === 0 ||
      release.some((key) => key === CALL || this.project.lineages.propertyOf(type, key));
    return canRelease ? [given] : [];
  }

  #registersItself({ body }: Callee, resource: Resource): boolean {
    const outputs =
      body && mayGiveItselfOut(body)
        ? this.project.effects.of({ routine: body, root: "this", keys: [], resource }).outputs
        : [];
    return outputs.some(({ index, kind }) => kind === "value" && index !== THIS && index !== RESULT);
  }
}

/** Whether no habit can add to what is known. A lock on a stream blocks nobody once the stream is done with. */
function isSettled({ resource: { declared, leak, terms }, doubt }: OwnedResult): boolean {
  return leak === "always"
    ? declared || !doubt
    : declared && (leak === "never" || terms.sourceFlag !== undefined);
}

function whole(resource: Resource, doubt: boolean): OwnedResult[] {
  return [{ paths: [[]], resource, doubt }];
}

/** Whether a callee's own declaration `matters`. What made its name matter may be another function of that name. */
function mayGive({ body, overloads, contract }: Callee, matters: (key: string) => boolean): boolean {
  if (contract.model.owned ?? contract.model.acquires ?? ts.isNewExpression(overloads.call)) return true;
  if (body && [AS_FACTORY + (declaredName(body) ?? ""), ...keysGivenBy(namesOf(body))].some(matters))
    return true;
  const annotation = annotationOf(overloads.call)?.type;
  if (keysOfType(annotation).some(matters) || givesCallbacksResult(overloads.call, matters)) return true;
  if (overloads.declarations.some((each) => each && !isAmbient(each) && !hasBody(each))) return true;
  return overloads.declarations.some((each) => !each || keysOfResult(each).some(matters));
}

/** The functions that are written as the arguments of a call whose result depends on theirs. */
function relayedCallbacks({ overloads: { call } }: Callee): { index: number; callback: FunctionNode }[] {
  return argumentsOf(call).flatMap((argument, index) => {
    const callback = unwrap(argument);
    return isClosure(callback) && namesOf(callback).returned.length > 0 ? { index, callback } : [];
  });
}
