// The contract of a project's own mutex or semaphore: from its body, or else from the names of its type and methods.
// Anything less plain needs a tag or a model.
import ts from "typescript";
import { guessedNames, guesses } from "../../specs/guesses/index.js";
import type { AcquireModel, MemberModel, Model, TypeModel } from "../../specs/model.js";
import { lockTakenBy } from "../locks/home-made.js";
import { makesPromise } from "../locks/waits.js";
import { nameOfCall, namesOf, routinesIn } from "../outline/file-names.js";
import { membersByName } from "../syntax/members.js";
import {
  declaredName,
  DISPOSERS,
  hasBody,
  isAsync,
  isClosure,
  isPrivateMember,
  isPromiseType,
  parametersOf,
  signatureOf,
  spellingOf,
  withWrappers,
} from "../syntax/nodes.js";
import { findOwn, givesValue, has } from "../syntax/tree.js";
import { memberModelOfTags } from "./tag-model.js";

export const GIVES_RELEASER = guessedNames("lock-method");
export const RUNS_EXCLUSIVELY = guessedNames("exclusive-method");

const HOME_MADE: Model = {
  name: "home-made lock",
  types: { Releaser: { resource: ["()"], idempotent: true } },
};

/** How a function takes a lock, whatever it returns. */
interface Taking {
  readonly acquires: AcquireModel;
  /** The position of the callback that runs under it. */
  readonly task?: number;
}

/** The contract of a function that runs a callback under a lock, or gives a guard or a function that unlocks. */
export function conventionalLock(
  checker: ts.TypeChecker,
  declaration: ts.SignatureDeclaration,
): { value: MemberModel; model: Model } | undefined {
  const taking = takingByBody(declaration) ?? takingByName(declaration);
  const returned = taking && checker.getSignatureFromDeclaration(declaration)?.getReturnType();
  if (!taking || !returned?.getProperty("then")) return undefined;
  const { acquires, task } = taking;
  if (task !== undefined) return { value: { acquires, calls: [String(task)] }, model: HOME_MADE };
  const result = checker.getAwaitedType(returned);
  const isGuard = result
    ?.getProperties()
    .some(({ escapedName }) => /^__@(?:asyncD|d)ispose@/.test(String(escapedName)));
  if (isGuard) return { value: { acquires, owned: true, uses: [] }, model: HOME_MADE };
  const [releaser] = result?.getCallSignatures() ?? [];
  return releaser?.parameters.length === 0
    ? { value: { acquires, owned: true, as: "Releaser", throws: false }, model: HOME_MADE }
    : undefined;
}

function takingByBody(declaration: ts.Node): Taking | undefined {
  const taken = lockTakenBy(declaration);
  if (!taken) return undefined;
  const { state, key, task, isCounting } = taken;
  const owner = ownerOfMethod(declaration);
  const isWhole =
    owner !== undefined &&
    !isPrivateMember(declaration, declaredName(declaration) ?? "") &&
    methodsOf(owner).every((method) => (lockTakenBy(method)?.state ?? state) === state);
  // A lock is a mutex unless its type says that it counts.
  if (isCounting && !isWhole) return undefined;
  return { acquires: { lock: isWhole ? "this" : state, key: key?.toString() }, task };
}

function takingByName(declaration: ts.SignatureDeclaration): Taking | undefined {
  const name = declaredName(declaration);
  const gives = guesses("lock-method", name);
  const owner = declaration.parent;
  if ((!gives && !guesses("exclusive-method", name)) || !isNamedAsLock(owner)) return undefined;
  if (guesses("semaphore-type", declaredName(owner)) && !conventionalLockType([owner])) return undefined;
  const [first, ...rest] = parametersOf(declaration);
  const isPlain = rest.every(isExtra) && (gives ? !first || isExtra(first) : first !== undefined);
  return isPlain ? { acquires: { lock: "this" }, task: gives ? undefined : 0 } : undefined;
}

/** What the shape of a type says of it, given its declarations and those of its supertypes. */
export function conventionalLockType(lineage: readonly ts.Node[]): TypeModel | undefined {
  const isLock = (node: ts.Node): boolean =>
    !ts.isTypeAliasDeclaration(node) && (isNamedAsLock(node) || methodsOf(node).some(takingByBody));
  const at = lineage.findIndex(isLock);
  const owner = lineage[at];
  if (!owner || lineage.slice(0, at).some((heir) => guesses("shared-lock-type", declaredName(heir))))
    return undefined;
  if ([...membersByName(owner).values()].flat().some((member) => memberModelOfTags(member))) return undefined;
  const methods = methodsOf(owner);
  // A disposable lock is itself what has to be released.
  const isDisposable =
    isNamedAsLock(owner) && lineage.some((node) => DISPOSERS.some((key) => membersByName(node).has(key)));
  const members: Record<string, MemberModel> = {};
  for (const method of isDisposable ? [] : methods)
    Object.assign(members, pairOf(method, methods, isNamedAsLock(owner)));
  const read = methods.filter(takingByBody).map(lockTakenBy);
  const isCounting =
    read.length > 0 ? read.some((lock) => lock?.isCounting) : guesses("semaphore-type", declaredName(owner));
  const isPaired = Object.keys(members).length > 0;
  if (!isCounting && !isPaired) return undefined;
  // Nothing says that the task that takes it is the one to give it back.
  return { lock: isCounting ? "counting" : "mutex", members, ...(isPaired && { leak: "if-released" }) };
}

/** The models of a method that takes a lock and gives nothing for it, and of the one that gives the lock back. */
function pairOf(
  method: ts.SignatureDeclaration,
  methods: readonly ts.SignatureDeclaration[],
  isNamed: boolean,
): Record<string, MemberModel> {
  const name = declaredName(method) ?? "";
  const taking = takingByBody(method);
  const isPlain = (each: ts.SignatureDeclaration): boolean =>
    parametersOf(each).every(taking ? isOptional : isExtra) &&
    methods.every((other) => other === each || declaredName(other) !== declaredName(each));
  if (!(taking ?? (isNamed && guesses("lock-method", name))) || !isPlain(method)) return {};
  const plain = methods.filter(isPlain).map(declaredName);
  const candidates = lockTakenBy(method)?.unlocks?.filter((each) => plain.includes(each)) ?? [];
  const unlock =
    guessedNames("unlock-method").find((each) => (isNamed ? plain : candidates).includes(each)) ??
    candidates[0];
  const result = awaitedResultOf(method);
  const isTry = result === ts.SyntaxKind.BooleanKeyword;
  if (unlock === undefined || (!isTry && result !== ts.SyntaxKind.VoidKeyword)) return {};
  const does = (matches: (node: ts.Node) => boolean): boolean => hasBody(method) && has(method.body, matches);
  // One that never waits only counts its callers.
  if (
    !isTry &&
    hasBody(method) &&
    !does((node) => ts.isAwaitExpression(node) || ts.isReturnStatement(node) || makesPromise(node))
  )
    return {};
  const lock = taking?.acquires.lock ?? "this";
  const mayFail = does((node) => ts.isThrowStatement(node) || isRejection(node));
  return {
    [name]: { acquires: { lock, try: isTry }, ...(!mayFail && { throws: false }) },
    [unlock]: { releases: lock, idempotent: true, throws: false },
  };
}

/** `Promise.reject`, or an executor's second parameter. */
function isRejection(node: ts.Node): boolean {
  return ts.isCallExpression(node)
    ? nameOfCall(node) === "reject"
    : isClosure(node) && makesPromise(node.parent) && node.parameters.length > 1;
}

/** The functions of a file that take a lock by their bodies, with at least what their contracts may say. */
export function lockMembersIn(file: ts.SourceFile): [string, MemberModel][] {
  return routinesIn(file).flatMap(({ routine, name = "" }): [string, MemberModel][] => {
    const taking = takingByBody(routine);
    if (!taking) return [];
    const { acquires, task } = taking;
    const owner = ownerOfMethod(routine);
    const paired = owner && conventionalLockType([owner])?.members;
    return [
      [name, task === undefined ? { acquires } : { acquires, calls: [String(task)] }],
      ...Object.entries(paired ?? {}),
    ];
  });
}

export function isNamedAsLock(type: ts.Node): boolean {
  const name = declaredName(type);
  return guesses("lock-type", name) && !guesses("shared-lock-type", name);
}

function ownerOfMethod(routine: ts.Node): ts.Node | undefined {
  const { parent } = isClosure(routine) ? withWrappers(routine).parent : routine;
  return ts.isClassLike(parent) || ts.isObjectLiteralExpression(parent) ? parent : undefined;
}

function methodsOf(owner: ts.Node): ts.SignatureDeclaration[] {
  const members = ts.isObjectLiteralExpression(owner)
    ? owner.properties
    : [...membersByName(owner).values()].flat();
  return members.map(signatureOf).filter(ts.isFunctionLike);
}

/** The kind of the type that a function's promise gives, as far as it is written. */
function awaitedResultOf(signature: ts.SignatureDeclaration): ts.SyntaxKind | undefined {
  const { type } = signature;
  if (type) return isPromiseType(type) ? type.typeArguments?.[0]?.kind : undefined;
  if (!hasBody(signature)) return undefined;
  if (!givesValue(signature.body)) return isAsync(signature) ? ts.SyntaxKind.VoidKeyword : undefined;
  const promises = namesOf(signature)
    .returned.flatMap((result) => findOwn(result, ts.isNewExpression))
    .filter(makesPromise);
  const isBare = (result: ts.Expression): boolean =>
    ts.isCallExpression(result) && nameOfCall(result) === "resolve" && result.arguments.length === 0;
  return namesOf(signature).returned.some(isBare)
    ? ts.SyntaxKind.VoidKeyword
    : promises[0]?.typeArguments?.[0]?.kind;
}

function isOptional({ questionToken, initializer }: ts.ParameterDeclaration): boolean {
  return (questionToken ?? initializer) !== undefined;
}

/** An optional callback, signal or number does not choose a lock, as a key or a mode would. */
function isExtra(parameter: ts.ParameterDeclaration): boolean {
  const { type, initializer } = parameter;
  const isNeutral = (node: ts.Node): boolean =>
    ts.isFunctionTypeNode(node) ||
    node.kind === ts.SyntaxKind.NumberKeyword ||
    ts.isNumericLiteral(node) ||
    spellingOf(node) === "AbortSignal";
  const written = type ?? initializer;
  return isOptional(parameter) && written !== undefined && has(written, isNeutral);
}
