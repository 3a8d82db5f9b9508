// A class may register each object with a `FinalizationRegistry`, so that the garbage collector frees it in the end. A
// program may then choose to rely on that, and shows it by freeing few of the objects that it makes.
import ts from "typescript";
import { append, cached } from "../../base/collections.js";
import { assumes } from "../../specs/guesses/index.js";
import { calleeExpression, receiverExpression } from "../calls/callees.js";
import { hasFinalizer } from "../contracts/sidecar.js";
import { baseNameOf, type OwnCall, type RoutineNames, routinesIn } from "../outline/file-names.js";
import { AS_TYPE, isEveryday } from "../outline/keys.js";
import { keysGivenBy } from "../outline/locals.js";
import { keysOfResult, keysOfType } from "../outline/mentions.js";
import { ownFilesOf } from "../outline/words.js";
import { DISPOSE, isAccess, lastNameOf, receiverOf, spellingOf } from "../syntax/nodes.js";
import { has } from "../syntax/tree.js";

interface Exports {
  /** With the aliases that stand for them. */
  readonly classes: ReadonlySet<string>;
  /** The functions and methods that give an instance. */
  readonly makers: ReadonlySet<string>;
}

const exportsByFile = new WeakMap<ts.SourceFile, Exports>();

/** With fewer functions that make such objects, there is no habit to go by. */
const ENOUGH_FUNCTIONS = 10;
export class Finalizers {
  readonly #answers = new Map<string, boolean>();

  constructor(private readonly program: ts.Program) {}

  /** Whether the program leaves the classes of generated bindings, which `release` frees, to their finalizer. */
  takeCareOfBindings(bindings: ts.SourceFile, release: readonly string[]): boolean {
    return cached(this.#answers, bindings.fileName, () => {
      if (!hasFinalizer(bindings)) return false;
      const { classes, makers } = cached(exportsByFile, bindings, () => exportsOf(bindings));
      const importers = new Map<ts.SourceFile, boolean>();
      const callsMaker = ({ node, name = "" }: OwnCall): boolean => {
        if (!makers.has(name) || isEveryday(calleeExpression(node))) return false;
        const file = node.getSourceFile();
        return cached(importers, file, () => importsOneOf(classes, file));
      };
      return freesFew(this.program, (call) => makesOneOf(classes, call) || callsMaker(call), release);
    });
  }

  /** The same for one top-level class and its heirs. Nothing says who owns these once they are passed on. */
  takeCareOfFamily(root: ts.ClassDeclaration, release: readonly string[]): boolean {
    const [file, name = ""] = [root.getSourceFile(), root.name?.text];
    return cached(this.#answers, [file.fileName, name, ...release].join(), () => {
      if (!hasFinalizer(file) && !registersItself(root)) return false;
      const family = familyOf(this.program, name);
      return freesFew(this.program, (call) => makesOneOf(family, call) && staysLocal(call), release);
    });
  }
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

/** `registry.register(this, …)`, anywhere in a class. */
function registersItself(owner: ts.ClassDeclaration): boolean {
  const registers = (node: ts.Node): boolean =>
    ts.isCallExpression(node) &&
    lastNameOf(node.expression) === "register" &&
    node.arguments.length > 1 &&
    node.arguments[0]?.kind === ts.SyntaxKind.ThisKeyword;
  return has(owner, registers);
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
  return (
    assumes("finalizer") &&
    making.length >= ENOUGH_FUNCTIONS &&
    making.filter(frees).length * 2 < making.length
  );
}
