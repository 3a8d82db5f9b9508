// Finds a resource that a class puts in a field, and that its closing methods forget or another method overwrites.
// It goes by syntax, with no regard to order, and misses a field that is passed to code which may keep it.
import ts from "typescript";
import { append, isAdded } from "../../base/collections.js";
import { code, type Finding, spanOf, whereIs } from "../../base/finding.js";
import { isCollection } from "../../frontend/calls/timing.js";
import { NO_CONTRACT } from "../../frontend/contracts/contract.js";
import { nameOfCall, routinesIn } from "../../frontend/outline/file-names.js";
import { mentionsOf } from "../../frontend/outline/occurrences.js";
import { asRelease, callsGiving, isInFinally } from "../../frontend/outline/releases.js";
import { isInTests } from "../../frontend/outline/tests.js";
import { filesNaming } from "../../frontend/outline/words.js";
import { membersByName } from "../../frontend/syntax/members.js";
import {
  declaredName,
  describe,
  DISPOSERS,
  hasModifier,
  isDiscarded,
  isPrivateMember,
  isStatic,
  isUsingDeclaration,
  parametersOf,
  receiverOf,
  routineOf,
  spellingOf,
} from "../../frontend/syntax/nodes.js";
import { contains } from "../../frontend/syntax/tree.js";
import { isSelf, type Use, usesOf } from "../../frontend/syntax/uses.js";
import { isEmitter } from "../../frontend/types/resources.js";
import type { Acquisition } from "../../infer/acquisitions.js";
import {
  callsBehind,
  Family,
  type Fill,
  isDirect,
  memberNameOf,
  type SelfUse,
  selfUsesOf,
} from "../../infer/classes/members.js";
import { releasesNothing } from "../../infer/habits.js";
import type { Project } from "../../infer/project.js";
import type { CallNode } from "../../ir/graph.js";
import { HELD } from "../../ir/slots.js";
import { mayGiveAt } from "../../relevance/endings.js";
import { LIVE } from "../../specs/effect.js";
import { guesses } from "../../specs/guesses/index.js";
import { reasonFor } from "./wording.js";

export function fieldFindings(project: Project, file: ts.SourceFile, isStrict: boolean): Finding[] {
  if (!isStrict && isInTests(file)) return [];
  const owners = new Set(
    routinesIn(file).flatMap(({ routine, calls }) =>
      calls.length > 0 ? (ts.findAncestor(routine, ts.isClassLike) ?? []) : [],
    ),
  );
  return [...owners]
    .filter(ts.isClassLike)
    .flatMap((owner) => (mayOwn(project, owner) ? new Fields(project, owner).findings() : []));
}

function mayOwn({ names }: Project, owner: ts.ClassLikeDeclaration): boolean {
  const isClosing = (name: string): boolean =>
    guesses("closing-name", name) || DISPOSERS.includes(name) || names.mayKill(name);
  return owner.heritageClauses !== undefined || [...membersByName(owner).keys()].some(isClosing);
}

class Fields {
  readonly #family: Family;
  readonly #closing: readonly ts.ClassElement[];
  /** The members that run when an instance is closed. */
  readonly #closers: ReadonlySet<ts.Node>;

  constructor(
    private readonly project: Project,
    private readonly owner: ts.ClassLikeDeclaration,
  ) {
    const type = project.types.instanceOf(owner);
    const own = project.owners.familyOf(type) ?? new Family([owner]);
    const names = own.closingNames(project.resources.described(type)?.release);
    this.#closing = names
      .flatMap((name) => own.methodsNamed(name).slice(0, 1))
      .filter(({ parent }) => parent === owner || !isEmitter(parent));
    // An heir may release what its base class acquired.
    this.#family = new Family([
      ...own.classes,
      ...(names.length > 0 ? project.callees.hierarchy.heirsOf(owner) : []),
    ]);
    this.#closers = this.#family.reach(
      this.#family.closingNames(names).flatMap((name) => this.#family.methodsNamed(name)),
    );
  }

  findings(): Finding[] {
    const [closing] = this.#closing;
    if (!closing) return [];
    const own = this.owner.members.filter((member) => !isStatic(member));
    const fields = new Set(
      own.flatMap((member) => [
        ...(ts.isPropertyDeclaration(member) ? [spellingOf(member.name) ?? ""] : []),
        ...selfUsesOf(member).flatMap(({ keys }) => keys.slice(0, 1)),
      ]),
    );
    const kept = [...fields].flatMap((field) => {
      const fills = this.#family.fillsOf(field).filter(({ member }) => member.parent === this.owner);
      return this.#forgotten(fills, closing) ?? fills.flatMap((fill) => this.#overwritten(fill) ?? []);
    });
    return [...kept, ...own.flatMap((member) => this.#intervalsLeftRunning(member, closing))];
  }

  #forgotten(fills: readonly Fill[], closing: ts.ClassElement): Finding | undefined {
    for (const fill of fills) {
      const uses = this.#family.usesNamed(fill.field);
      if (
        this.#closers.has(fill.member) ||
        callsBehind(fill.value).length === 0 ||
        uses.some((use) => this.#isSeenTo(use))
      )
        continue;
      const source = callsBehind(fill.value).find((call) => this.#isOwed(call, fill));
      if (!source || this.#isHandedOn(source, fill) || this.#isReleasedOutside(fill.field)) continue;
      return finding("forgottenField", source, fill.field, closing, this.#reasonFor(source));
    }
    return undefined;
  }

  /** Whether a use releases the field by the time that the object has closed, or may. */
  #isSeenTo(use: SelfUse): boolean {
    const isClosing = this.#closers.has(use.member);
    if (use.keys.length > 1 && !isClosing) return false;
    if (this.project.owners.releases(use)) return isClosing || this.#mayRunOnClosing(use);
    // A loop or a call that gets at what the field holds, in a way that is not understood.
    return (
      isClosing &&
      use.keys.length === 1 &&
      (use.kind === "called" ||
        use.kind === "returned" ||
        use.kind === "passed" ||
        use.kind === "stored" ||
        (use.kind === "method" && this.#mayRelease(use.call)))
    );
  }

  /** Whether a method with some other name is seen to call a closing one. */
  #mayRelease(call: CallNode): boolean {
    const { body } = this.project.callees.of(call);
    const family =
      body && ts.isClassLike(body.parent)
        ? this.project.owners.familyOf(this.project.types.instanceOf(body.parent))
        : undefined;
    if (isUsingDeclaration(receiverOf(call))) return true;
    if (!body || !family)
      return !isCollection(this.project.callees.of(call)) && guesses("clearing-name", nameOfCall(call));
    const reached = [...family.reach([body], isDirect)];
    return reached.flatMap(selfUsesOf).some((use) => isDirect(use) && this.project.owners.releases(use));
  }

  /** A listener may be what the closing method sets off, and a `finally` block what it cuts short. */
  #mayRunOnClosing(use: SelfUse): boolean {
    const isCallback = (each: SelfUse): boolean => !isDirect(each) && !this.#isTimerCallback(each.node);
    const callers = [...this.#family.callersOf([use.member])];
    const mentions = callers.flatMap((member) => this.#family.usesNamed(declaredName(member) ?? ""));
    return (
      [use, ...mentions].some(
        (each) => isCallback(each) || isInFinally(each.node) || (each !== use && each.kind !== "method"),
      ) ||
      callers.some(
        (member) =>
          hasModifier(member, ts.ModifierFlags.Override) ||
          guesses("ending-name", declaredName(member)) ||
          guesses("handler-property", declaredName(member)),
      )
    );
  }

  #isTimerCallback(node: ts.Node): boolean {
    const call = routineOf(node).parent as ts.Node | undefined;
    const { defers, repeats, owned } =
      call && ts.isCallExpression(call) ? this.project.callees.of(call).contract.model : NO_CONTRACT.model;
    return owned !== undefined && (defers ?? repeats) !== undefined;
  }

  /** Whether a call gives the class something that it has to release. */
  #isOwed(call: CallNode, { field }: Fill): boolean {
    const { owners, callees } = this.project;
    const uses = this.#family.usesNamed(field);
    const made = this.#acquisitionAt(call);
    const starts = owners.startsOf(this.project.resultType({ node: call })) ?? made?.resource.starts?.methods;
    if (
      starts &&
      made?.isEmpty !== false &&
      !uses.some((use) => use.kind === "method" && starts.includes(use.name))
    )
      return false;
    if (made?.doubt) return false;
    // A habit of closing queues and the like is about their readers, and not about anything that they hold.
    const isInMemory =
      made?.resource.evidence.kind === "habit" &&
      owners.familiesBehind(this.project.resultType({ node: call })).length > 0;
    if (isInMemory) return owners.isReal(call);
    if (made && (made.resource.leak === "always" || callees.of(call).contract.model.defers)) return true;
    return (
      (made !== undefined ||
        ts.isNewExpression(call) ||
        (!callees.of(call).body && guesses("factory-name", nameOfCall(call)))) &&
      owners.isReal(call)
    );
  }

  #acquisitionAt(call: CallNode): Acquisition | undefined {
    const op = mayGiveAt({ node: call, name: nameOfCall(call) }, this.project.names.mayAcquire)
      ? this.project.graphOf(routineOf(call))?.callAt(call)
      : undefined;
    return op && this.project.acquisitions.by(op).find(({ slots }) => slots.some(({ key }) => key !== HELD));
  }

  /** Whether what a call gives goes anywhere else than into the field, or is released under another name. */
  #isHandedOn(source: CallNode, { field, node }: Fill): boolean {
    const local = usesOf(source).filter((use) => use.keys.length === 0 && !contains(node, use.node));
    const later = this.#family.usesNamed(field).filter(({ keys }) => keys.length === 1);
    if (
      local.some(
        (use) =>
          use.kind === "returned" ||
          (asRelease(use) && (routineOf(use.node) !== routineOf(source) || isInFinally(use.node))),
      )
    )
      return true;
    return [...local, ...later].some(
      (use) => use.kind === "stored" || (use.kind === "passed" && !asRelease(use) && this.#mayKeep(use)),
    );
  }

  #mayKeep({ call, index, node }: Use & { kind: "passed" }): boolean {
    const { callees, effects, plain } = this.project;
    const { body, contract } = callees.of(call);
    const root = body && parametersOf(body)[index];
    if (!body || !root) return !contract.complete || contract.model.keeps !== undefined;
    const { normal, outputs } = effects.of({
      routine: body,
      root,
      keys: [],
      resource: this.project.resourceAt(node) ?? plain,
    });
    return normal !== LIVE || (outputs.length > 0 && !ts.isNewExpression(call));
  }

  /** Whether other code releases the field, itself or through a member that gives it out. */
  #isReleasedOutside(field: string): boolean {
    const givers = this.#family
      .usesNamed(field)
      .filter(({ kind, keys }) => kind === "returned" && keys.length === 1)
      .map(({ member }) => declaredName(member) ?? "");
    const isPrivate = this.#family.classes
      .flatMap((each) => membersByName(each).get(field) ?? [])
      .some((member) => isPrivateMember(member, field));
    return [...givers, ...(isPrivate ? [] : [field])].some((name) =>
      filesNaming(this.project.program, name)
        .flatMap((file) => mentionsOf(file, name))
        .some(({ parent }) => {
          if (!ts.isPropertyAccessExpression(parent) || isSelf(parent.expression)) return false;
          const value =
            ts.isCallExpression(parent.parent) && parent.parent.expression === parent
              ? parent.parent
              : parent;
          const isReleased = usesOf(value).some(
            (use) => use.keys.length === 0 && (use.kind === "disposed" || asRelease(use)),
          );
          const [holder] = isReleased
            ? this.project.lineages.of(this.project.types.roughly(parent.expression)).declarations
            : [this.owner.parent];
          return (
            !holder ||
            this.#family.classes.some((each) =>
              this.project.lineages
                .of(this.project.types.instanceOf(each))
                .declarations.some((base) => base === holder),
            )
          );
        }),
    );
  }

  /** A method that can run again puts a new resource into a field that the class releases, without a look at the last. */
  #overwritten({ field, member, value, node }: Fill): Finding | undefined {
    const isPlain =
      ts.isBinaryExpression(node) &&
      node.operatorToken.kind === ts.SyntaxKind.EqualsToken &&
      ts.isPropertyAccessExpression(node.left);
    if (
      !isPlain ||
      !ts.isMethodDeclaration(member) ||
      !isDirect({ node, member }) ||
      this.#closers.has(member)
    )
      return undefined;
    const release = this.#family
      .usesNamed(field)
      .find((use) => use.keys.length === 1 && this.#closers.has(use.member) && asRelease(use));
    const [source] = release ? callsGiving(value) : [];
    if (!release || !source || !this.#runsAgainUnguarded(member, node, field)) return undefined;
    const made = this.#acquisitionAt(source);
    // A lock that is taken again has been let go.
    if (this.project.callees.of(source).contract.model.acquires) return undefined;
    const isNew = made ? !made.doubt && !made.isEmpty : ts.isNewExpression(source);
    if (!isNew || (release.kind === "method" && releasesNothing(this.project, release.call)))
      return undefined;
    return finding("overwrittenField", source, field, release.member as ts.ClassElement, "");
  }

  /** Whether a method can get to `node` with the field still filled from an earlier call. */
  #runsAgainUnguarded(method: ts.Node, node: ts.Node, field: string, seen = new Set<ts.Node>()): boolean {
    const name = declaredName(method) ?? "";
    if (!isAdded(seen, method) || !ts.isMethodDeclaration(method) || guesses("starting-name", name))
      return false;
    const before = selfUsesOf(method).filter((use) => use.node.end <= node.getStart());
    const reached = [
      ...this.#family.reach(before.flatMap((use) => this.#family.methodsNamed(memberNameOf(use)))),
    ].flatMap(selfUsesOf);
    const isTested = ({ node: inner }: SelfUse): boolean =>
      ts.findAncestor(
        inner,
        (outer) =>
          ts.isIfStatement(outer.parent ?? outer) && (outer.parent as ts.IfStatement).expression === outer,
      ) !== undefined;
    // `const old = this.page` has its uses later.
    const isRead = mentionsOf(method.getSourceFile(), field).some(
      (mention) => contains(method, mention) && mention.end <= node.getStart(),
    );
    if (isRead || reached.some((use) => use.keys[0] === field) || before.some(isTested)) return false;
    const calls = this.#family.usesNamed(name);
    if (calls.length === 0)
      return (
        !isPrivateMember(method, name) &&
        !hasModifier(method, ts.ModifierFlags.Protected | ts.ModifierFlags.Override)
      );
    return calls.some(
      (use) =>
        use.kind === "method" && isDirect(use) && this.#runsAgainUnguarded(use.member, use.call, field, seen),
    );
  }

  /** An interval that nothing can clear, and that uses a field which the closing method releases. */
  #intervalsLeftRunning(member: ts.Node, closing: ts.ClassElement): Finding[] {
    const intervals = new Map<CallNode, SelfUse[]>();
    for (const use of selfUsesOf(member)) {
      const call = routineOf(use.node).parent as ts.Node | undefined;
      if (
        call &&
        ts.isCallExpression(call) &&
        isDiscarded(call) &&
        this.project.names.mayAcquire(nameOfCall(call))
      )
        append(intervals, call, use);
    }
    return [...intervals].flatMap(([call, uses]) => {
      const { repeats, owned } = this.project.callees.of(call).contract.model;
      const reached =
        repeats && owned
          ? [...this.#family.reach(uses.flatMap((use) => this.#family.methodsNamed(memberNameOf(use))))]
          : undefined;
      const used =
        reached && [...uses, ...reached.flatMap(selfUsesOf)].flatMap(({ keys }) => keys.slice(0, 1));
      const field = used?.find((name) =>
        this.#family.usesNamed(name).some((use) => this.#closers.has(use.member) && asRelease(use)),
      );
      return field === undefined ? [] : finding("intervalOutlivesField", call, field, closing, "");
    });
  }

  #reasonFor(source: CallNode): string {
    const resource = this.#acquisitionAt(source)?.resource;
    return resource ? reasonFor(resource) : "";
  }
}

function finding(
  kind: string,
  source: ts.Node,
  field: string,
  closing: ts.ClassElement,
  why: string,
): Finding {
  const name = closing.name ?? closing;
  return {
    kind,
    span: spanOf(source),
    label: "acquired here",
    data: {
      name: code(`this.${field}`),
      method: code(`${describe(name)}()`),
      where: whereIs(name, source),
      why,
    },
    related: [
      { span: spanOf(name), label: kind === "forgottenField" ? "not released here" : "released here" },
    ],
  };
}
