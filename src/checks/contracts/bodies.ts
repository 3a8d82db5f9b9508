// Finds a body that breaks the ownership tags on its declaration.
// It misses the tags that a method inherits, and what unknown code does with a value.
import ts from "typescript";
import { withinBudget } from "../../base/budget.js";
import { code, lineOfNode, type RelatedPlace, spanOf } from "../../base/finding.js";
import { followClosely, type Trace } from "../../engine/follow.js";
import type { Options, Origin } from "../../engine/origin.js";
import type { Ref, State } from "../../engine/state.js";
import type { RoutineGraph } from "../../frontend/lower/routine-graph.js";
import {
  describe,
  type FunctionNode,
  hasBody,
  isAsync,
  isGenerator,
  parametersOf,
  spellingOf,
} from "../../frontend/syntax/nodes.js";
import type { Project } from "../../infer/project.js";
import { sourcesOf } from "../../infer/sources.js";
import { AWAITED, type Slot } from "../../ir/slots.js";
import type { Resource } from "../../specs/resource.js";
import { leakOf } from "../ownership/leaks.js";
import { agentOf, nameOfSlot } from "../ownership/wording.js";
import type { Claim, Problem } from "./claims.js";
import { type Host, thisTypeOf } from "./hosts.js";

export function bodyProblems(project: Project, host: Host, claims: readonly Claim[]): Problem[] {
  const relevant = claims.filter(({ tag }) =>
    ["consumes", "keeps", "uses", "borrowed", "owned"].includes(tag.name),
  );
  const routine =
    relevant.length > 0 && host.signature ? implementationOf(project, host.signature) : undefined;
  const graph = routine && !isGenerator(routine) ? project.graphOf(routine) : undefined;
  if (!routine || !graph) return [];
  const body = new Body(project, host, routine, graph);
  const claimOf = (name: string): Claim | undefined => claims.find(({ tag }) => tag.name === name);
  const [borrowed, owned] = [claimOf("borrowed"), claimOf("owned")];
  const givesItselfUp = claims.some(
    ({ tag, subjects }) => tag.name === "consumes" && subjects.includes("this"),
  );
  return [
    ...body.parameters(claims),
    ...(borrowed ? body.freshResult(borrowed) : []),
    ...(owned && !givesItselfUp ? body.keptResult(owned) : []),
  ];
}

/** The code behind a signature, which for an overload is further down. */
function implementationOf(project: Project, signature: ts.SignatureDeclaration): FunctionNode | undefined {
  if (hasBody(signature)) return signature;
  const siblings: readonly ts.Node[] | undefined = ts.isConstructorDeclaration(signature)
    ? signature.parent.members.filter(ts.isConstructorDeclaration)
    : signature.name && project.types.symbolOf(signature.name)?.declarations;
  return siblings?.find(hasBody);
}

/** A parameter, or `this`. */
interface Input {
  /** The words that stand for it in a tag, its name first. */
  readonly names: readonly string[];
  readonly type: ts.Type | undefined;
  readonly slot: Slot | undefined;
}

class Body {
  constructor(
    private readonly project: Project,
    private readonly host: Host,
    private readonly routine: FunctionNode,
    private readonly graph: RoutineGraph,
  ) {}

  parameters(claims: readonly Claim[]): Problem[] {
    const { project, host, graph } = this;
    const completing = claims.find(
      ({ tag, subjects }) => /^(?:consumes|keeps|uses)$/.test(tag.name) && subjects.length > 0,
    );
    if (!completing || !host.signature) return [];
    const declared = parametersOf(host.signature);
    // The tags of an overload use its names for the parameters of the implementation.
    const inputs: Input[] = parametersOf(this.routine).map((parameter, index) => ({
      names: [
        spellingOf(declared[index]?.name) ?? "",
        String(index),
        ...(index === declared.length - 1 ? ["last"] : []),
      ],
      type: project.types.of(parameter),
      slot: parameter.dotDotDotToken ? undefined : graph.parameter(index)?.slot,
    }));
    inputs.push({ names: ["this"], type: thisTypeOf(project, host), slot: graph.self.slot });
    return inputs.flatMap(({ names, type, slot }) => {
      const resource = type && project.resources.of(type);
      const [name = ""] = names;
      if (!resource || !slot || name === "") return [];
      const naming = claims.filter(
        ({ tag, subjects }) => tag.name !== "borrowed" && subjects.some((word) => names.includes(word)),
      );
      const [claim] = naming;
      const is = (tag: string): Claim | undefined => naming.find((each) => each.tag.name === tag);
      const consumes = is("consumes");
      if (consumes)
        return name === "this" || this.#implements(type)
          ? []
          : this.#unconsumed(consumes, name, slot, resource);
      if (claim ? !is("uses") && !is("keeps") : name === "this") return [];
      return this.#released(
        is("uses") ?? is("keeps") ?? completing,
        claim !== undefined,
        name,
        slot,
        resource,
      );
    });
  }

  /** A resource's own class can end an instance through its private state, and make one that owns nothing. */
  #implements(type: ts.Type): boolean {
    const owner = ts.findAncestor(this.routine, ts.isClassLike);
    return owner !== undefined && this.project.lineages.of(type).declarations.includes(owner);
  }

  #follow(origin: Origin, purpose: Options["purpose"]): Trace | undefined {
    return withinBudget((budget) =>
      followClosely(this.project, this.graph, origin, { purpose, budget }, () => true),
    );
  }

  #unconsumed({ tag }: Claim, name: string, slot: Slot, resource: Resource): Problem[] {
    const trace = this.#follow({ slots: [slot], resource, status: "owned" }, "reports");
    if (!trace) return [];
    // A function that throws before it first waits has refused the value, which stays with its caller.
    const thrown = trace.thrown.filter(({ via }) => via && this.graph.suspendsBetween(-1, via.first + 1));
    const leak = leakOf({ ...trace, thrown });
    if (!leak) return [];
    const { via, threw } = leak.state;
    const isSometimes =
      trace.tracker.releases.size > 0 || trace.tracker.handedOn || trace.returned.length > 1;
    const exit = via && (threw || (isSometimes && ts.isReturnStatement(via.node))) ? via.node : undefined;
    const vaguely = isSometimes ? " on some path" : "";
    const when = exit ? ` when it ${threw ? "fails" : "returns"} on line ${lineOfNode(exit)}` : vaguely;
    const related = exit ? [{ span: spanOf(exit), label: "leaves here" }] : [];
    return [{ kind: "notConsumed", tag, data: { subject: code(name), when }, related }];
  }

  #released({ tag }: Claim, isNamed: boolean, name: string, slot: Slot, resource: Resource): Problem[] {
    const trace = this.#follow({ slots: [slot], resource, status: "owned" }, "summary");
    if (!trace) return [];
    const isDead = ({ status }: State): boolean => status === "dead";
    // What is kept may be released instead, where it cannot be stored.
    const isKept = isNamed && tag.name === "keeps";
    const states = isKept
      ? trace.returned.every(isDead)
        ? trace.returned
        : []
      : [...trace.returned, ...trace.thrown];
    const death = states.find(isDead)?.death;
    if (!death) return [];
    const { op, verb } = death;
    return [
      {
        kind: isNamed ? "releasesBorrowed" : "releasesUnnamed",
        tag,
        data: { subject: code(name), word: name, verb, how: agentOf(op) },
        related: [{ span: spanOf(op.node), label: `${verb} here` }],
      },
    ];
  }

  #returnedRef({ refs }: State): Ref | undefined {
    return refs.find(
      ({ slot, kind, maybe }) =>
        kind === "value" &&
        !maybe &&
        slot.variable === this.graph.result &&
        slot.keys.every((key) => key === AWAITED),
    );
  }

  /** The paths on which the routine returns something that it acquired and still owns. */
  #returnedAcquisitions(): { made: ts.Node; ref: Ref; kept: Ref[] }[] {
    const acquisitions = this.graph.calls.flatMap((op) => this.project.acquisitions.by(op));
    return acquisitions.flatMap((acquisition) => {
      const trace = acquisition.resource.leak === "always" ? this.#follow(acquisition, "summary") : undefined;
      return (trace?.returned ?? []).flatMap((state) => {
        const ref = state.status === "owned" && !state.doubt ? this.#returnedRef(state) : undefined;
        return ref
          ? { made: acquisition.op.node, ref, kept: state.refs.filter((each) => trace?.tracker.isKept(each)) }
          : [];
      });
    });
  }

  freshResult({ tag }: Claim): Problem[] {
    const fresh = this.#returnedAcquisitions().find(
      ({ made, kept }) =>
        kept.length === 0 && !(ts.isNewExpression(made) && this.#implements(this.project.types.of(made))),
    );
    if (!fresh) return [];
    const { made, ref } = fresh;
    const related = [{ span: spanOf(made), label: "acquired here" }, ...returnedHere(ref)];
    return [
      {
        kind: "borrowedIsFresh",
        tag,
        data: { source: code(describe(made)), line: lineOfNode(made) },
        related,
      },
    ];
  }

  keptResult({ tag }: Claim): Problem[] {
    const isField = ({ variable, keys }: Slot): boolean =>
      variable === this.graph.self && keys.length > 0 && keys.every((key) => /^[#\p{L}_$]/u.test(key));
    const stored = this.#returnedAcquisitions().flatMap(({ ref, kept }) =>
      kept.filter(({ slot, kind }) => kind === "value" && isField(slot)).map(({ slot }) => ({ ref, slot })),
    );
    const result = this.graph.result.slot;
    const fields = [result, ...(isAsync(this.routine) ? [result.child(AWAITED)] : [])]
      .flatMap((start) => sourcesOf(this.project, start))
      .flatMap(({ op, slot }) => (!op && isField(slot) ? this.#stillHeld(slot) : []));
    const [first] = [...fields, ...stored];
    return first
      ? [
          {
            kind: "ownedIsKept",
            tag,
            data: { field: code(nameOfSlot(first.slot)) },
            related: returnedHere(first.ref),
          },
        ]
      : [];
  }

  /** The return of a field's value that leaves the field as it was. */
  #stillHeld(slot: Slot): { ref: Ref; slot: Slot }[] {
    const { checker, resources } = this.project;
    const returned = checker.getSignatureFromDeclaration(this.routine)?.getReturnType();
    const resource =
      returned && resources.of((checker.getAwaitedType(returned) ?? returned).getNonNullableType());
    const trace = resource && this.#follow({ slots: [slot], resource, status: "owned" }, "summary");
    // A call may have added a count to it, and a flag may record that it was given away.
    if (!trace || [...trace.tracker.touched].some(({ kind }) => kind === "call") || this.#setsFlag())
      return [];
    return trace.returned.flatMap((state) => {
      const ref = state.status === "owned" && state.holds(slot) ? this.#returnedRef(state) : undefined;
      return ref ? { ref, slot } : [];
    });
  }

  #setsFlag(): boolean {
    const { graph, project } = this;
    return graph.ops.some((op) => {
      if (op.kind !== "store" || op.object.place.variable !== graph.self) return false;
      const owner = thisTypeOf(project, this.host);
      const property = owner && project.lineages.propertyOf(owner, op.key);
      return property !== undefined && !project.isObject(project.checker.getTypeOfSymbol(property));
    });
  }
}

function returnedHere({ by }: Ref): RelatedPlace[] {
  return by ? [{ span: spanOf(by.node), label: "returned here" }] : [];
}
