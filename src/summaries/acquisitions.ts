// Which calls give their caller something to release: by a contract, by the body, or by a guess.
import ts from "typescript";
import type { Callee, CallNode } from "../contracts/callees.js";
import { THIS } from "../contracts/contract.js";
import { type Resource, variantOf } from "../contracts/resources.js";
import { isCollection } from "../flow/calls/timing.js";
import { RESULT } from "../flow/effect.js";
import type { Origin } from "../flow/origin.js";
import type { CallOp } from "../lower/graph.js";
import { ANY_ELEMENT, AWAITED, HELD, type Slot } from "../lower/slots.js";
import { type CallSite, nameOfCall, namesOf } from "../names/file-names.js";
import { keysGivenBy } from "../names/locals.js";
import { keysOfResult } from "../names/mentions.js";
import type { Project } from "../project.js";
import { CALL, type FunctionNode, hasBody } from "../syntax.js";
import { mayGiveItselfOut } from "./constructors.js";
import { contentsOfNew } from "./contents.js";
import { endsWithItsMaker, givesWhatItIsGiven, guessFactory, isUsuallyDisposed } from "./factories.js";
import { isSealedIn, viewsLentHandle } from "./wrappers.js";
import { type Gift, inferReturns, isSameReturns, type Returns, SHARED } from "./returns.js";
import { Solver } from "./solver.js";

export interface Acquisition extends Origin {
  readonly op: CallOp;
}

interface Unlockable {
  readonly slot: Slot;
  readonly method: string;
  readonly isHarmful: boolean;
  readonly leak?: Resource["leak"];
}

export class Acquisitions {
  readonly #returns = new Solver<FunctionNode, Returns>({
    keyOf: (routine) => routine,
    initial: SHARED,
    compute: (routine) => inferReturns(this.project, routine),
    isSame: isSameReturns,
    keepsakeOf: (routine) => this.project.memory.keepsake("returns", routine),
  });

  constructor(private readonly project: Project) {}

  by(op: CallOp): Acquisition[] {
    const { names, callees } = this.project;
    if (op.name === "map") return this.#mapped(op);
    if (!names.mayAcquire(op.name) || op.node.kind === ts.SyntaxKind.TaggedTemplateExpression) return [];
    if (op.node.expression.kind === ts.SyntaxKind.SuperKeyword) return [];
    const callee = callees.of(op.node);
    if (!mayGive(callee, names.mayAcquire)) return [];
    const isPending = !op.awaited && this.project.returnsPromise(callee);
    const result = isPending ? op.to.child(AWAITED) : op.to;
    const origins = this.#giftsOf(op, callee).map(({ paths, resource, doubt, isEmpty }): Acquisition => ({
      op,
      slots: paths.map((keys) => result.descend(keys)),
      resource,
      doubt,
      isEmpty,
      status: "owned",
    }));
    const unlockable = isPending ? undefined : this.unlockable(op, callee);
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
    const { gifts } = this.#returns.get(callback);
    if (gifts.length === 0) return [];
    const { checker, types } = this.project;
    const signature = checker.getSignatureFromDeclaration(callback);
    const isPending = this.project.isThenable(signature && types.roughResultOf(signature));
    const element = op.to.descend(isPending ? [ANY_ELEMENT, AWAITED] : [ANY_ELEMENT]);
    return gifts.map(({ paths, resource, doubt }) => ({
      op,
      slots: paths.map((keys) => element.descend(keys)),
      resource,
      doubt,
      status: "owned",
    }));
  }

  /** The calls in a function's body whose results it returns for its caller to release. */
  passedOnBy(routine: FunctionNode): CallSite[] {
    return this.#returns.get(routine).gifts.flatMap(({ madeBy }) => madeBy ?? []);
  }

  /** For a call that takes a lock which a method of the lock gives back: the slot that stands for holding it. */
  unlockable(op: CallOp, callee: Callee): Unlockable | undefined {
    const { contract } = callee;
    const { acquires, calls, lends } = contract.model;
    if (!acquires || acquires.brief === true || (calls ?? lends) || !op.receiver) return undefined;
    const { callees, lineages } = this.project;
    const receiverType = callees.receiverTypeOf(callee);
    if (!receiverType) return undefined;
    const subject = contract.subject(acquires.lock);
    const method = receiverType
      .getProperties()
      .find(({ name }) => callees.property(receiverType, name).model.releases === acquires.lock)?.name;
    if (method === undefined || subject.index !== THIS) return undefined;
    const { descriptions } = lineages.of(receiverType);
    const isCounting = descriptions.some(({ value }) => value.lock === "counting");
    const leak = descriptions.find(({ value }) => value.lock && !value.resource)?.value.leak;
    const isHarmful = !isCounting && !callees.property(receiverType, method).model.idempotent;
    return { slot: op.receiver.place.descend([...subject.keys, HELD]), method, isHarmful, leak };
  }

  #giftsOf(op: CallOp, callee: Callee): readonly Gift[] {
    const { model } = callee.contract;
    if (model.owned)
      return this.project.memory.typed("gifts", op.node, () => {
        // The contract is that of an overload, which the arguments may have chosen.
        void callee.overloads.declaration;
        return this.#declaredGifts(op, callee);
      });
    if ((model.borrowed ?? model.aliases) !== undefined || model.owned === false) return [];
    if (ts.isNewExpression(op.node)) {
      const resource = this.project.resourceOfResult(op);
      if (!resource) return [];
      const contents = contentsOfNew(this.project, op.node, resource);
      const isOptional = contents === "nothing" || viewsLentHandle(op, callee, resource);
      const made = isOptional ? variantOf(resource, { leak: "if-released" }) : resource;
      const doubt = this.#registersItself(callee, resource);
      return [{ paths: [[]], resource: made, doubt, isEmpty: contents === "nothing yet" }];
    }
    const returns = callee.body && this.#returns.get(callee.body);
    return returns && returns.otherwise !== "unseen"
      ? this.#inferredGifts(op, callee, returns)
      : this.#guessedGifts(op, callee);
  }

  #inferredGifts(op: CallOp, callee: Callee, { gifts, otherwise }: Returns): Gift[] {
    // Where the body leaves it open, the program's own habit decides.
    const isTakenAsOwned = isUsuallyDisposed(this.project, callee);
    const isNew = otherwise === "built" || (otherwise === "relayed" && isTakenAsOwned);
    const resource = isNew || gifts.length > 0 ? this.project.resourceOfResult(op) : undefined;
    if (gifts.length === 0) return resource ? whole(resource, false) : [];
    return gifts.flatMap((gift) =>
      this.#asSeenByCaller(op, resource && isTakenAsOwned ? { ...gift, doubt: false } : gift, resource),
    );
  }

  #guessedGifts(op: CallOp, callee: Callee): Gift[] {
    const resource = givesWhatItIsGiven(this.project, op) ? undefined : this.project.resourceOfResult(op);
    const verdict = resource && guessFactory(this.project, op, resource);
    if (!resource || !verdict) return [];
    const leak = endsWithItsMaker(this.project, callee, resource) ? "if-released" : resource.leak;
    return whole(variantOf(resource, { leak }), verdict === "perhaps");
  }

  #declaredGifts(op: CallOp, { contract: { model: member }, model }: Callee): Gift[] {
    const { resources, checker } = this.project;
    const path = typeof member.owned === "string" ? member.owned.split(".") : [];
    const result = path.length > 0 ? this.project.exactResultType(op) : this.project.resultType(op);
    if (result.flags & (ts.TypeFlags.Void | ts.TypeFlags.Never)) return [];
    const described = member.as === undefined ? undefined : model?.types?.[member.as];
    const typeAt = (type: ts.Type | undefined, key: string): ts.Type | undefined => {
      const property = type?.getProperty(key);
      return property && checker.getTypeOfSymbol(property);
    };
    const type = path.reduce(typeAt, result);
    const resource = described ? resources.ofModel(described) : type && resources.of(type);
    if (resource) return [{ paths: [path], resource, doubt: false }];
    if (model || !type) return [];
    // A plain object or a tuple. In a union, which of its properties are there is not known.
    const exact = this.project.exactResultType(op);
    return (exact.isUnion() ? exact.types : [exact]).flatMap((variant) =>
      (variant.flags & ts.TypeFlags.Object ? variant.getProperties() : []).flatMap(({ name, flags }) => {
        const inner = flags & ts.SymbolFlags.Property ? typeAt(variant, name) : undefined;
        const held = inner && resources.of(inner);
        return held ? { paths: [[name]], resource: held, doubt: type.isUnion() } : [];
      }),
    );
  }

  /** A caller that is shown only an interface with no way to release cannot be asked to. */
  #asSeenByCaller(op: CallOp, gift: Gift, seen: Resource | undefined): Gift[] {
    if (gift.paths.some((keys) => keys.length > 0)) {
      if (seen) return [{ ...gift, paths: [[]], resource: seen }];
      // In a union such as `{ ok: false } | { ok: true, page }`, a test of the tag says whether it is there.
      const isOpen = gift.doubt || this.project.resultType(op).isUnion();
      return [{ ...gift, doubt: isOpen || isSealedIn(this.project, op, gift) }];
    }
    // What made it optional shows in the body, and not in the type.
    const { leak } = gift.resource;
    if (seen) return [{ ...gift, resource: leak === "always" ? seen : variantOf(seen, { leak }) }];
    const { release } = gift.resource;
    const type = this.project.resultType(op);
    const canRelease =
      release.length === 0 ||
      release.some((key) => key === CALL || this.project.lineages.propertyOf(type, key));
    return canRelease ? [gift] : [];
  }

  #registersItself({ body }: Callee, resource: Resource): boolean {
    const outputs =
      body && mayGiveItselfOut(body)
        ? this.project.effects.of({ routine: body, root: "this", keys: [], resource }).outputs
        : [];
    return outputs.some(({ index, kind }) => kind === "value" && index !== THIS && index !== RESULT);
  }
}

function whole(resource: Resource, doubt: boolean): Gift[] {
  return [{ paths: [[]], resource, doubt }];
}

/** Whether a callee's own declaration `matters`. What made its name matter may be another function of that name. */
function mayGive({ body, overloads, contract }: Callee, matters: (key: string) => boolean): boolean {
  if (contract.model.owned ?? contract.model.acquires ?? ts.isNewExpression(overloads.call)) return true;
  if (body && keysGivenBy(namesOf(body)).some(matters)) return true;
  return overloads.declarations.some((each) => !each || keysOfResult(each).some(matters));
}
