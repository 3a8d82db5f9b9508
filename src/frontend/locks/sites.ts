// A path inside a called function, in the terms of its caller.
import ts from "typescript";
import type { CallNode } from "../../ir/graph.js";
import { calleeExpression, receiverExpression } from "../calls/callees.js";
import type { Frontend } from "../frontend.js";
import { argumentsOf } from "../lower/accesses.js";
import { isWrittenIn } from "../outline/occurrences.js";
import {
  type FunctionNode,
  isAssignment,
  ownerOfThis,
  parametersOf,
  routineOf,
  spellingOf,
  withWrappers,
} from "../syntax/nodes.js";
import { contains } from "../syntax/tree.js";
import { anonymous, extend, type Path, stepsOfPath, withSteps } from "./paths.js";
import { MAX_ALIASES, pathOf } from "./resolve.js";

/** How a function is reached from a call: as its callee, or as one of its arguments. */
export interface Site {
  readonly node: ts.Node;
  readonly body: FunctionNode;
  readonly receiver?: ts.Expression;
  /** The expression that names the function. */
  readonly callee?: ts.Expression;
  readonly args: readonly ts.Expression[];
}

export function siteOfCall(node: CallNode, body: FunctionNode): Site {
  const callee = calleeExpression(node);
  const receiver = callee.kind === ts.SyntaxKind.SuperKeyword ? callee : receiverExpression(node);
  return { node, body, receiver, callee, args: argumentsOf(node) };
}

/** A path inside a called function, as its caller would write it. */
export function pathInCaller(project: Frontend, path: Path, site: Site, depth = 0): Path {
  const { place, declaration } = path;
  if (!place) return path;
  const steps = stepsOfPath(path).map((step) =>
    typeof step === "string" ? step : pathInCaller(project, step, site, depth),
  );
  const operand = operandFor(path, site);
  if (operand === "same") return ofClosure(project, path, steps, site, depth);
  if (operand) return extend(pathOf(project, operand, depth), steps, declaration);
  const byDefault = depth > MAX_ALIASES ? undefined : defaultFor(place.root, site);
  if (byDefault)
    return pathInCaller(
      project,
      extend(pathOf(project, byDefault, depth), stepsOfPath(path), declaration),
      site,
      depth + 1,
    );
  const isBareParameter =
    declaration !== undefined && declaration === place.root && ts.isParameter(declaration);
  return { ...anonymous(path), declaration: isBareParameter ? undefined : declaration };
}

/** The caller's expression for the root of a path, or `"same"` if both see the same variable. */
export function operandFor({ place }: Path, site: Site): ts.Expression | "same" | undefined {
  const root = place?.root;
  const { body, args } = site;
  if (root === "this") return thisFor(site);
  if (typeof root !== "object" || root === body || !contains(body, root)) return "same";
  if (!ts.isParameter(root) || root.parent !== body || root.dotDotDotToken) return undefined;
  if (isWrittenIn(body.getSourceFile(), spellingOf(root.name) ?? "", body)) return undefined;
  const index = parametersOf(body).indexOf(root);
  if (args.slice(0, index + 1).some(ts.isSpreadElement)) return undefined;
  return args[index];
}

/** The default value of the parameter at which a path starts, if the call leaves it out. */
function defaultFor(root: ts.Node | string, { body, args }: Site): ts.Expression | undefined {
  if (typeof root !== "object" || !ts.isParameter(root) || args.some(ts.isSpreadElement)) return undefined;
  return parametersOf(body).indexOf(root) >= args.length ? root.initializer : undefined;
}

/** Each call of a factory has its own variables. From outside, one is known by the object whose closure has it. */
function ofClosure(
  project: Frontend,
  path: Path,
  steps: readonly (string | Path)[],
  { node, receiver, callee }: Site,
  depth: number,
): Path {
  const root = path.place?.root;
  const isVariable =
    typeof root === "object" &&
    (ts.isVariableDeclaration(root) || ts.isParameter(root) || ts.isBindingElement(root));
  const factory = isVariable ? routineOf(root) : undefined;
  if (!isVariable || !factory || ts.isSourceFile(factory) || contains(factory, node))
    return withSteps(project, path, steps);
  const holder = receiver ?? callee;
  if (!holder) return anonymous(path);
  return extend(pathOf(project, holder, depth), [spellingOf(root.name) ?? "", ...steps], path.declaration);
}

function thisFor({ node, body, receiver }: Site): ts.Expression | "same" | undefined {
  if (!ts.isArrowFunction(body)) return receiver;
  const holder = withWrappers(body).parent;
  const target = isAssignment(holder) ? holder.left : undefined;
  const isMethod =
    ts.isPropertyDeclaration(holder) ||
    (target && ts.isPropertyAccessExpression(target) && target.expression.kind === ts.SyntaxKind.ThisKeyword);
  if (isMethod) return receiver;
  return ownerOfThis(body) === ownerOfThis(node) ? "same" : undefined;
}
