// A class may register each object with a `FinalizationRegistry`, so that the garbage collector frees it in the end. A
// program may then choose to rely on that, and shows it by freeing few of the objects that it makes.
import ts from "typescript";
import { append, cached } from "../collections.js";
import { baseNameOf, type OwnCall, type RoutineNames, routinesIn } from "../names/file-names.js";
import { AS_TYPE, isEveryday } from "../names/keys.js";
import { keysGivenBy } from "../names/locals.js";
import { keysOfResult, keysOfType } from "../names/mentions.js";
import { ownFilesOf } from "../names/words.js";
import { DISPOSE, isAccess, lastNameOf, receiverOf, spellingOf } from "../syntax.js";
import { calleeExpression, receiverExpression } from "./callees.js";
import { hasFinalizer } from "./sidecar.js";

type Test = (program: ts.Program) => boolean;

interface Exports {
  /** With the aliases that stand for them. */
  readonly classes: ReadonlySet<string>;
  /** The functions and methods that give an instance. */
  readonly makers: ReadonlySet<string>;
}

const exportsByFile = new WeakMap<ts.SourceFile, Exports>();

/** With fewer functions that make such objects, there is no habit to go by. */
const ENOUGH_FUNCTIONS = 10;
const REGISTERS_ITSELF = /\.register\(\s*this\s*,/;

/** Tells whether a program leaves the classes of generated bindings, which `release` frees, to their finalizer. */
export function bindingsTest(bindings: ts.SourceFile, release: readonly string[]): Test {
  return (program) => {
    if (!hasFinalizer(bindings)) return false;
    const { classes, makers } = cached(exportsByFile, bindings, () => exportsOf(bindings));
    const importers = new Map<ts.SourceFile, boolean>();
    const callsMaker = ({ node, name = "" }: OwnCall): boolean => {
      if (!makers.has(name) || isEveryday(calleeExpression(node))) return false;
      const file = node.getSourceFile();
      return cached(importers, file, () => importsOneOf(classes, file));
    };
    return freesFew(program, (call) => makesOneOf(classes, call) || callsMaker(call), release);
  };
}

function exportsOf({ statements }: ts.SourceFile): Exports {
  const classes = new Set(statements.filter(ts.isClassDeclaration).flatMap(({ name }) => name?.text ?? []));
  const isHeld = (key: string): boolean => classes.has(key.slice(AS_TYPE.length));
  for (const { name, type } of statements.filter(ts.isTypeAliasDeclaration))
    if (keysOfType(type).some(isHeld)) classes.add(name.text);
  const makers = statements
    .flatMap((node): readonly ts.Node[] =>
      ts.isClassDeclaration(node) || ts.isInterfaceDeclaration(node) ? node.members : [node],
    )
    .flatMap(
      (node) => (ts.isFunctionLike(node) && keysOfResult(node).some(isHeld) && spellingOf(node.name)) || [],
    );
  return { classes, makers: new Set(makers) };
}

/** In a file that does not, a call by the name of one of their methods is likely to mean another. */
function importsOneOf(classes: ReadonlySet<string>, { statements }: ts.SourceFile): boolean {
  return statements.filter(ts.isImportDeclaration).some(({ importClause }) => {
    const bindings = importClause?.namedBindings;
    const elements = bindings && ts.isNamedImports(bindings) ? bindings.elements : [];
    return elements.some(({ propertyName, name }) => classes.has((propertyName ?? name).text));
  });
}

/** The same for one top-level class and its heirs. Nothing says who owns these once they are passed on. */
export function familyTest(fileName: string, className: string, release: readonly string[]): Test {
  return (program) => {
    const file = program.getSourceFile(fileName);
    if (!file || !(hasFinalizer(file) || registersItself(file, className))) return false;
    const family = familyOf(program, className);
    return freesFew(program, (call) => makesOneOf(family, call) && staysLocal(call), release);
  };
}

function registersItself(file: ts.SourceFile, className: string): boolean {
  return file.statements.some(
    (node) =>
      ts.isClassDeclaration(node) && node.name?.text === className && REGISTERS_ITSELF.test(node.getText()),
  );
}

function familyOf(program: ts.Program, className: string): Set<string> {
  const heirs = new Map<string, string[]>();
  for (const file of program.getSourceFiles()) {
    for (const node of file.statements.filter(ts.isClassDeclaration)) {
      const base = baseNameOf(node);
      if (base !== undefined && node.name) append(heirs, base, node.name.text);
    }
  }
  const family = new Set([className]);
  for (const name of family) heirs.get(name)?.forEach((heir) => family.add(heir));
  return family;
}

/** `new Point()`, or a static method such as `Point.parse()`. */
function makesOneOf(classes: ReadonlySet<string>, { node, name = "" }: OwnCall): boolean {
  const receiver = receiverExpression(node);
  return classes.has(name) || (receiver !== undefined && classes.has(lastNameOf(receiver) ?? ""));
}

function staysLocal({ node, name = "", caller }: OwnCall): boolean {
  const holder = receiverOf(node);
  return isAccess(holder) || (ts.isVariableDeclaration(holder) && !keysGivenBy(caller).includes(name));
}

function freesFew(
  program: ts.Program,
  makes: (call: OwnCall) => boolean,
  release: readonly string[],
): boolean {
  const making = ownFilesOf(program)
    .flatMap((file) => (file.isDeclarationFile ? [] : routinesIn(file)))
    .filter(({ calls }) => calls.some(makes));
  const frees = ({ calls, disposes }: RoutineNames): boolean =>
    (disposes && release.includes(DISPOSE)) || calls.some(({ name }) => release.includes(name ?? ""));
  return making.length >= ENOUGH_FUNCTIONS && making.filter(frees).length * 2 < making.length;
}
