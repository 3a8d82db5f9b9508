// A project's own mutex or semaphore, known by its shape: a type named as one, with a method that takes no key and
// gives a releaser or a guard, or runs a callback, or has a sibling that unlocks. Anything less plain needs a tag or a
// model.
import ts from "typescript";
import type { MemberModel, Model, TypeModel } from "../../specs/model.js";
import { membersByName } from "../syntax/members.js";
import { declaredName, DISPOSERS, hasBody, isAsync, parametersOf, signatureOf } from "../syntax/nodes.js";
import { givesValue, has } from "../syntax/tree.js";
import { memberModelOfTags } from "./tag-model.js";

export const GIVES_RELEASER: readonly string[] = ["acquire", "lock", "acquireLock"];
export const RUNS_EXCLUSIVELY: readonly string[] = ["runExclusive", "withLock"];

export const UNLOCKS: readonly string[] = ["release", "unlock", "releaseLock"];

const LOCK_NAME = /(?:^|[a-z])(?:Mutex|Lock|Semaphore)$/;
const NOT_EXCLUSIVE = /Re[eE]ntrant|Recursive|Read|R[wW]|Shared|Keyed|File|Wake/;
const UNLOCK: MemberModel = { releases: "this", idempotent: true, throws: false };
const HOME_MADE: Model = {
  name: "home-made lock",
  types: { Releaser: { resource: ["()"], idempotent: true } },
};

export function conventionalLock(
  checker: ts.TypeChecker,
  declaration: ts.SignatureDeclaration,
): { value: MemberModel; model: Model } | undefined {
  const name = declaredName(declaration) ?? "";
  const gives = GIVES_RELEASER.includes(name);
  if (!gives && !RUNS_EXCLUSIVELY.includes(name)) return undefined;
  const owner = declaration.parent;
  // A lock is a mutex unless its type says that it counts.
  if (!isNamedAsLock(owner) || (isSemaphore(owner) && !conventionalLockType([owner]))) return undefined;
  const returned = checker.getSignatureFromDeclaration(declaration)?.getReturnType();
  // An optional callback or signal does not choose a lock, as a key would.
  const parameters = parametersOf(declaration).filter((parameter) => !gives || !isExtra(parameter));
  if (!returned?.getProperty("then") || parameters.length !== Number(!gives)) return undefined;
  const acquires = { lock: "this" };
  if (!gives) return { value: { acquires, calls: ["0"] }, model: HOME_MADE };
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

/** What the shape of a type says of it, given its declarations and those of its supertypes. */
export function conventionalLockType(lineage: readonly ts.Node[]): TypeModel | undefined {
  const at = lineage.findIndex((node) => !ts.isTypeAliasDeclaration(node) && isNamedAsLock(node));
  const owner = lineage[at];
  if (!owner || lineage.slice(0, at).some((heir) => NOT_EXCLUSIVE.test(declaredName(heir) ?? "")))
    return undefined;
  const methods = membersByName(owner);
  if ([...methods.values()].flat().some((member) => memberModelOfTags(member))) return undefined;
  const plain = (name: string): ts.SignatureDeclaration | undefined => {
    const [only, other] = methods.get(name)?.map(signatureOf) ?? [];
    return only && !other && ts.isFunctionLike(only) && parametersOf(only).every(isExtra) ? only : undefined;
  };
  const members: Record<string, MemberModel> = {};
  // A disposable lock is itself what has to be released.
  const isDisposable = lineage.some((node) => DISPOSERS.some((key) => membersByName(node).has(key)));
  const unlock = isDisposable ? undefined : UNLOCKS.find(plain);
  for (const name of GIVES_RELEASER) {
    const lock = lockModelOf(plain(name));
    if (lock && unlock) Object.assign(members, { [name]: lock, [unlock]: UNLOCK });
  }
  const isCounting = isSemaphore(owner);
  if (!isCounting && Object.keys(members).length === 0) return undefined;
  // Nothing says that the task that takes it is the one to give it back.
  return { lock: isCounting ? "counting" : "mutex", members, ...(unlock && { leak: "if-released" }) };
}

function lockModelOf(signature: ts.SignatureDeclaration | undefined): MemberModel | undefined {
  const result = signature && awaitedResultOf(signature);
  if (!signature || (result !== "void" && result !== "boolean")) return undefined;
  const acquires = { lock: "this", try: result === "boolean" };
  if (!hasBody(signature)) return { acquires, throws: false };
  const mentions = (node: ts.Node, name: string): boolean => ts.isIdentifier(node) && node.text === name;
  const waits = (node: ts.Node): boolean =>
    ts.isAwaitExpression(node) || ts.isReturnStatement(node) || mentions(node, "Promise");
  // One that never waits only counts its callers.
  if (!acquires.try && !has(signature.body, waits)) return undefined;
  return has(signature.body, (node) => ts.isThrowStatement(node) || mentions(node, "reject"))
    ? { acquires }
    : { acquires, throws: false };
}

export function isNamedAsLock(type: ts.Node): boolean {
  const name = declaredName(type) ?? "";
  return LOCK_NAME.test(name) && !NOT_EXCLUSIVE.test(name);
}

function isSemaphore(type: ts.Node): boolean {
  return declaredName(type)?.endsWith("Semaphore") === true;
}

/** The type that a function's promise gives, as it is written. */
function awaitedResultOf(signature: ts.SignatureDeclaration): string | undefined {
  if (signature.type) return /^Promise<(\w+)>$/.exec(signature.type.getText())?.[1];
  if (!hasBody(signature)) return undefined;
  if (!givesValue(signature.body)) return isAsync(signature) ? "void" : undefined;
  return /\breturn (?:await )?new Promise<(\w+)>/.exec(signature.body.getText())?.[1];
}

function isExtra({ questionToken, type }: ts.ParameterDeclaration): boolean {
  return questionToken !== undefined && /=>|AbortSignal/.test(type?.getText() ?? "");
}
