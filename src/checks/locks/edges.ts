// The edges of the lock order. Those that leave a class are looked for only in the files that can name it, so that
// linting one file does not analyse the whole program.
import ts from "typescript";
import { append } from "../../base/collections.js";
import { type Span, spanOf } from "../../base/finding.js";
import { memo, perContext } from "../../base/memo.js";
import { admitsMany, classOf, type LockClass, nameOfDeclaration } from "../../frontend/locks/identity.js";
import { fileNames } from "../../frontend/outline/file-names.js";
import { mentionsOf } from "../../frontend/outline/occurrences.js";
import { filesNaming, ownFilesOf } from "../../frontend/outline/words.js";
import { declaredName, hasBody, isPrivateMember } from "../../frontend/syntax/nodes.js";
import { type CriticalPair, criticalPairsIn } from "../../infer/locks/critical-pairs.js";
import { compareNodes, compareText } from "../../infer/locks/event-sets.js";
import { type Mode, takes } from "../../infer/locks/events.js";
import { mayGiveGuard } from "../../infer/locks/guards.js";
import { inLockHolders } from "../../infer/locks/inherited.js";
import { acquiredBy, guardReturnedFrom } from "../../infer/locks/modes.js";
import { isLockName, lockCallsIn, lockRoutines, memberCallsIn } from "../../infer/locks/survey.js";
import type { Project } from "../../infer/project.js";

export interface Edge {
  readonly from: LockClass;
  readonly to: LockClass;
  readonly span: Span;
  readonly pair: CriticalPair;
}

export const edgesIn = memo((project: Project, file: ts.SourceFile): readonly Edge[] => {
  const edges = new Map<string, Edge>();
  for (const pair of criticalPairsIn(project, file)) {
    const edge = edgeOf(project, pair);
    const key = edge && [edge.from.id, edge.to.id, edge.span.start, edge.span.end].join();
    if (edge && key && !edges.has(key)) edges.set(key, edge);
  }
  return [...edges.values()].sort(bySource);
});

function edgeOf(project: Project, pair: CriticalPair): Edge | undefined {
  const { held, event, op } = pair;
  if (!takes(event) || (held.inContext && event.inContext)) return undefined;
  const [from, to] = [vertexOf(held), vertexOf(event)];
  if (!from || !to || from.id === to.id || !canWait(project, event)) return undefined;
  return { from, to, span: spanOf(op.node), pair };
}

/** A class with its subclass. */
function vertexOf({ lock, subclass }: Mode): LockClass | undefined {
  const lockClass = admitsMany(lock) ? undefined : classOf(lock);
  if (!lockClass || subclass === undefined) return undefined;
  if (subclass === 0) return lockClass;
  return { ...lockClass, id: `${lockClass.id}/${subclass}`, name: `${lockClass.name}/${subclass}` };
}

function bySource(a: Edge, b: Edge): number {
  const byClasses = compareText(a.from.id, b.from.id) || compareText(a.to.id, b.to.id);
  return compareNodes(a.pair.op.node, b.pair.op.node) || byClasses;
}

/** Whether taking a lock in this mode can ever wait. A reader waits only if the lock has a writer somewhere. */
export function canWait(project: Project, { lock, shared }: Mode): boolean {
  const lockClass = shared ? classOf(lock) : undefined;
  if (!lockClass) return !shared;
  return scopesOf(project, lockClass).some((scope) => writtenIn(project, scope).has(lockClass.id));
}

export function edgesFrom(project: Project, from: LockClass): Edge[] {
  const edges = new Set<Edge>();
  const scopes = new Set(scopesOf(project, from));
  for (const scope of scopes) {
    for (const { leaving, wrappers } of filesIn(project, scope).map((file) => indexOf(project, file))) {
      for (const edge of leaving.get(from.id) ?? []) edges.add(edge);
      for (const name of wrappers.get(from.id) ?? [])
        for (const each of project.names.spellingsOf(name)) scopes.add(each);
    }
  }
  return [...edges].sort(bySource);
}

/** Some files: one, those that have a name in their code, or all. */
type Scope = ts.SourceFile | string | undefined;

/** Where a lock of a class can be named. */
function scopesOf(project: Project, { declaration }: LockClass): Scope[] {
  return declaration ? scopesOfDeclaration(project, declaration) : [undefined];
}

const scopesOfDeclaration = memo((project: Project, declaration: ts.Node): Scope[] => {
  const home = declaration.getSourceFile();
  const name = nameOfDeclaration(declaration) ?? "";
  const names = [...(isPrivateMember(declaration, name) ? [] : [name]), ...accessorsOf(home, name)];
  return [home, ...names.flatMap((each) => [...project.names.spellingsOf(each)])];
});

/** The getters and functions of a file that read a name other than to call a method on it, and may give it out. */
function accessorsOf(file: ts.SourceFile, name: string): Set<string> {
  const accessors = new Set<string>();
  for (const mention of mentionsOf(file, name)) {
    const access =
      ts.isPropertyAccessExpression(mention.parent) && mention.parent.name === mention
        ? mention.parent
        : mention;
    const isReceiver = ts.isPropertyAccessExpression(access.parent) && access.parent.name.text !== "get";
    const routine = isReceiver ? undefined : ts.findAncestor(mention, hasBody);
    const accessor = routine && declaredName(routine);
    if (accessor !== undefined) accessors.add(accessor);
  }
  return accessors;
}

export const lockFiles = perContext((project: Project) =>
  ownFilesOf(project.program)
    .filter((file) => isLockFile(project, file))
    .sort((a, b) => compareText(a.fileName, b.fileName)),
);

function isLockFile(project: Project, file: ts.SourceFile): boolean {
  return !file.isDeclarationFile && fileNames(file).calls.some(({ name }) => isLockName(project, name));
}

const filesIn = memo((project: Project, scope: Scope): readonly ts.SourceFile[] => {
  if (scope === undefined) return lockFiles(project);
  if (typeof scope !== "string") return scope.isDeclarationFile ? [] : [scope];
  return filesNaming(project.program, scope).filter(
    (file) => isLockFile(project, file) && mentionsOf(file, scope).length > 0,
  );
});

interface Index {
  /** The edges that leave each class. */
  readonly leaving: Map<string, Edge[]>;
  /** The functions through which other code can hold a lock of each class without naming it. */
  readonly wrappers: Map<string | undefined, string[]>;
}

const indexOf = memo((project: Project, file: ts.SourceFile): Index => {
  const index: Index = { leaving: new Map(), wrappers: new Map() };
  for (const edge of edgesIn(project, file)) append(index.leaving, edge.from.id, edge);
  for (const { name, mode } of wrappersIn(project, file)) append(index.wrappers, vertexOf(mode)?.id, name);
  return index;
});

/** The functions of a file that lend a lock or return its guard. */
function wrappersIn(project: Project, file: ts.SourceFile): { name: string; mode: Mode }[] {
  return inLockHolders(project, file, (routine) => {
    const name = hasBody(routine) ? declaredName(routine) : undefined;
    if (!hasBody(routine) || name === undefined) return [];
    const events = routine.parameters.length > 0 ? project.locks.eventsOf(routine) : [];
    const lent = events.flatMap((event) =>
      event.kind === "run" ? event.holds : event.kind === "pair" ? event.held : [],
    );
    const mayReturn = lockCallsIn(project, routine).some((call) => mayGiveGuard(project, call));
    const returned = mayReturn ? guardReturnedFrom(project, routine)?.mode : undefined;
    return [...lent, ...(returned ? [returned] : [])].map((mode) => ({ name, mode }));
  });
}

/** The classes that some files lock exclusively. */
const writtenIn = memo((project: Project, scope: Scope): Set<string | undefined> => {
  const calls = filesIn(project, scope)
    .flatMap((file) => lockRoutines(project, file))
    .flatMap((routine) => memberCallsIn(project, routine));
  const modes = calls.flatMap((call) => acquiredBy(project, call) ?? []);
  return new Set(modes.filter(({ shared }) => !shared).map(({ lock }) => classOf(lock)?.id));
});
