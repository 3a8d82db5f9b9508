// The calls of a file whose results its code goes on to release, going by what the releases are called.
import ts from "typescript";
import { cached } from "../../base/collections.js";
import type { CallNode } from "../../ir/graph.js";
import { guesses } from "../../specs/guesses/index.js";
import { calleeExpression } from "../calls/callees.js";
import { argumentsOf } from "../lower/accesses.js";
import { shortCircuitOf } from "../lower/expressions.js";
import {
  CALL,
  DISPOSERS,
  hasBody,
  isAssignment,
  isAwait,
  isClosure,
  lastNameOf,
  unwrap,
} from "../syntax/nodes.js";
import { isSelf, type Use, usesOf, usesOfBinding } from "../syntax/uses.js";
import { declarationOfName, referencesOf } from "../syntax/variables.js";
import { type CallSite, fileNames, nameOfCall } from "./file-names.js";
import { isPlainlyBuiltIn } from "./keys.js";
import { rootOf } from "./kill-keys.js";

/** A use that is meant as a release. */
export interface Release {
  readonly use: Use & { readonly call: ts.CallExpression | ts.NewExpression };
  /** The method, the function that is given the value, or `CALL` for a call of the value itself. */
  readonly name: string;
}

const byFile = new WeakMap<ts.SourceFile, Map<ts.Node, Release[]>>();

export function asRelease(use: Use): Release | undefined {
  switch (use.kind) {
    case "method":
      if (guesses("closing-name", use.name) || DISPOSERS.includes(use.name)) return { use, name: use.name };
      return guesses("releaser-name", use.name) && use.call.arguments.length === 0 && !isSelf(use.node)
        ? { use, name: use.name }
        : undefined;
    case "passed":
      return use.name !== undefined &&
        guesses("freeing-name", use.name) &&
        argumentsOf(use.call).length === 1 &&
        ts.isCallExpression(use.call)
        ? { use, name: use.name }
        : undefined;
    case "called":
      return guesses("releaser-name", nameOfCall(use.call)) && use.call.arguments.length === 0
        ? { use, name: CALL }
        : undefined;
    default:
      return undefined;
  }
}

/** By the call that gives the value, or by the `for await` loop whose element it is. */
export function releasesIn(file: ts.SourceFile): ReadonlyMap<ts.Node, readonly Release[]> {
  return cached(byFile, file, () => {
    const variables = new Set(fileNames(file).calls.flatMap((call) => releasedVariable(call) ?? []));
    const releases = new Map<ts.Node, Release[]>();
    for (const source of [...variables].flatMap(sourcesOfVariable)) {
      const [element] = ts.isForOfStatement(source)
        ? (source.initializer as ts.VariableDeclarationList).declarations
        : [];
      const found = (element ? usesOfBinding(element.name) : usesOf(source))
        .flatMap((use) => asRelease(use) ?? [])
        .filter(({ use }) => !use.isElement);
      if (found.length > 0) releases.set(source, found);
    }
    return releases;
  });
}

export function isInFinally(node: ts.Node): boolean {
  const isFinalizer = (inner: ts.Node): boolean | "quit" => {
    const { parent } = inner;
    if (isClosure(inner))
      return ts.isCallExpression(parent) && lastNameOf(parent.expression) === "finally" ? true : "quit";
    return ts.isSourceFile(inner) || hasBody(inner)
      ? "quit"
      : ts.isTryStatement(parent) && parent.finallyBlock === inner;
  };
  return ts.findAncestor(node, isFinalizer) !== undefined;
}

function releasedVariable({ node, name }: CallSite): ts.Identifier | undefined {
  const [argument] = guesses("freeing-name", name) ? argumentsOf(node) : [];
  const isClosing = guesses("closing-name", name) || guesses("releaser-name", name);
  const root = argument ? rootOf(argument) : isClosing ? rootOf(calleeExpression(node)) : undefined;
  return typeof root === "object" ? declarationOfName(root) : undefined;
}

/** The calls whose result a variable is given, or the `for await` loop whose element it is. */
export function sourcesOfVariable(declared: ts.Identifier): ts.Node[] {
  let holder = declared.parent;
  while (ts.isBindingElement(holder)) holder = holder.parent.parent;
  if (!ts.isVariableDeclaration(holder)) return [];
  const loop = holder.parent.parent;
  if (ts.isForOfStatement(loop)) return loop.awaitModifier ? [loop] : [];
  const assigned = referencesOf(declared).flatMap((name) =>
    isAssignment(name.parent) && name.parent.left === name ? name.parent.right : [],
  );
  return [holder.initializer ?? [], assigned].flat().flatMap(callsGiving);
}

/** The calls whose result an expression may be. */
export function callsGiving(expression: ts.Expression): (ts.CallExpression | ts.NewExpression)[] {
  const node = unwrap(expression);
  if (isAwait(node)) return callsGiving(node.expression);
  if (ts.isConditionalExpression(node)) return [node.whenTrue, node.whenFalse].flatMap(callsGiving);
  if (ts.isBinaryExpression(node))
    return shortCircuitOf(node.operatorToken.kind) || node.operatorToken.kind === ts.SyntaxKind.EqualsToken
      ? callsGiving(node.right)
      : [];
  return (ts.isCallExpression(node) || ts.isNewExpression(node)) && !isPlainlyBuiltIn(node.expression)
    ? [node]
    : [];
}

const namesByFile = new WeakMap<ts.SourceFile, { all: string[]; cleanedUp: string[] }>();

/** The names of a file's calls whose results it releases, and of those that it releases in a `finally` block. */
export function releasedNamesIn(file: ts.SourceFile): { all: string[]; cleanedUp: string[] } {
  return cached(namesByFile, file, () => {
    const sites = [...releasesIn(file)].flatMap(([source, releases]) => {
      const name = ts.isForOfStatement(source) ? undefined : nameOfCall(source as CallNode);
      return name === undefined
        ? []
        : { name, isCleanedUp: releases.some(({ use }) => isInFinally(use.call)) };
    });
    return {
      all: sites.map(({ name }) => name),
      cleanedUp: sites.flatMap(({ name, isCleanedUp }) => (isCleanedUp ? name : [])),
    };
  });
}
