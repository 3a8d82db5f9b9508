// Finds the writes to an object and to the objects inside it, by syntax and with no regard to order. It follows them
// through variables, copies, callbacks and the bodies of callees, and misses one that is stored and read back.
import ts from "typescript";
import { cached, idOf } from "../../base/collections.js";
import type { Callee } from "../../frontend/calls/callees.js";
import { namesOf } from "../../frontend/outline/file-names.js";
import { isLazyAssignment } from "../../frontend/outline/occurrences.js";
import {
  type FunctionNode,
  isAccess,
  isAssignment,
  isStep,
  lastNameOf,
  ownerOfThis,
  parametersOf,
  routineOf,
  spellingOf,
  unwrap,
  withWrappers,
} from "../../frontend/syntax/nodes.js";
import { walk } from "../../frontend/syntax/tree.js";
import { isChosenBy, isSelf } from "../../frontend/syntax/uses.js";
import { referencesOf } from "../../frontend/syntax/variables.js";
import type { Project } from "../../infer/project.js";
import { ANY_ELEMENT } from "../../ir/place.js";
import {
  changesFirstArgument,
  changesReceiver,
  COPIES,
  copiesFirstArgument,
  GIVES_ELEMENT,
  VISITS,
} from "./standard-methods.js";

export interface Write {
  /** The write, or the call that leads to it. */
  readonly node: ts.Node;
  /** The write itself, if that is in another function. */
  readonly inner?: ts.Node;
}

/** The keys that lead from a copy or a literal to the object. With none, a value is the object or a part of it. */
type Path = readonly string[];

/** What a function does with an object that it is given. */
interface Summary {
  readonly write?: ts.Node;
  /** Where the object is in the result. */
  readonly returned: readonly Path[];
}

const NOTHING: Summary = { returned: [] };
const MAX_PATH = 4;
const MAX_CALLS = 8;

/** `start` is an expression that gives the object, or a name or a pattern that is bound to it. */
export function writesThrough(project: Project, start: ts.Expression | ts.BindingElement): readonly Write[] {
  const search = new Search(project, new Map(), 0);
  if (ts.isBindingElement(start)) search.bind(start.name, []);
  else search.follow(start, []);
  return search.writes;
}

class Search {
  readonly writes: Write[] = [];
  readonly #returns: { readonly routine: ts.Node; readonly path: Path }[] = [];
  readonly #bound = new Set<string>();

  constructor(
    private readonly project: Project,
    private readonly summaries: Map<string, Summary>,
    private readonly depth: number,
  ) {}

  follow(start: ts.Node, path: Path | undefined): void {
    if (!path || path.length > MAX_PATH) return;
    const node = withWrappers(start);
    const { parent } = node;
    if (isAccess(parent)) return parent.expression === node ? this.#member(parent, path) : undefined;
    if (ts.isCallExpression(parent) || ts.isNewExpression(parent)) return this.#argument(parent, node, path);
    if (ts.isAwaitExpression(parent) || isChosenBy(parent, node)) return this.follow(parent, path);
    if (ts.isVariableDeclaration(parent)) return this.bind(parent.name, path);
    if (ts.isForOfStatement(parent) && ts.isVariableDeclarationList(parent.initializer))
      return parent.initializer.declarations.forEach(({ name }) => this.bind(name, below(path)));
    if (ts.isReturnStatement(parent) || ts.isArrowFunction(parent))
      return void this.#returns.push({ routine: routineOf(node), path });
    this.#inLiteral(parent, node, path);
  }

  bind(name: ts.BindingName, path: Path | undefined): void {
    const key = `${idOf(name)} ${String(path)}`;
    if (!path || this.#bound.has(key)) return;
    this.#bound.add(key);
    if (ts.isIdentifier(name)) return readsOf(name, path).forEach((read) => this.follow(read, path));
    name.elements.forEach((element: ts.Node, index) => {
      if (!ts.isBindingElement(element)) return;
      const { name: inner, propertyName, dotDotDotToken } = element;
      const step = ts.isObjectBindingPattern(name) ? spellingOf(propertyName ?? inner) : String(index);
      this.bind(inner, dotDotDotToken ? copyOf(path) : below(path, step));
    });
  }

  #inLiteral(parent: ts.Node, node: ts.Node, path: Path): void {
    if (ts.isPropertyAssignment(parent) || ts.isShorthandPropertyAssignment(parent))
      return this.follow(parent.parent, [spellingOf(parent.name) ?? ANY_ELEMENT, ...path]);
    if (ts.isArrayLiteralExpression(parent))
      return this.follow(parent, [String(parent.elements.indexOf(node as ts.Expression)), ...path]);
    // A later property may stand in the place of any of these.
    if (ts.isSpreadAssignment(parent) && parent.parent.properties.at(-1) === parent)
      return this.follow(parent.parent, copyOf(path));
    if (ts.isSpreadElement(parent) && ts.isArrayLiteralExpression(parent.parent))
      this.follow(parent.parent, copyOf(path));
  }

  #member(access: ts.PropertyAccessExpression | ts.ElementAccessExpression, path: Path): void {
    const outer = withWrappers(access);
    const { parent } = outer;
    if (ts.isCallExpression(parent) && parent.expression === outer) return this.#method(parent, path);
    const write = writeTo(outer);
    // A callee that fills in what is missing is taken to be remembering a result.
    if (write && path.length === 0 && !(this.depth > 0 && isLazyAssignment(write)))
      this.writes.push({ node: write });
    const getter = write ? undefined : this.project.callees.getterOf(access);
    if (getter) this.#enter(access, getter, "this", path);
    else if (!write) this.follow(access, below(path, lastNameOf(access)));
  }

  #method(call: ts.CallExpression, path: Path): void {
    const callee = this.project.callees.of(call);
    const { name, standard } = callee;
    if (standard === undefined) return this.#call(callee, "this", path);
    if (path.length === 0 && changesReceiver(callee)) return void this.writes.push({ node: call });
    if (GIVES_ELEMENT.has(name)) this.follow(call, below(path));
    if (COPIES.has(name)) this.follow(call, copyBy(name, path));
    const [callback] = call.arguments;
    const index = VISITS.has(name) ? 0 : name.startsWith("reduce") ? 1 : undefined;
    const visitor = callback && index !== undefined && this.project.callees.functionOf(callback);
    const parameter = visitor && parametersOf(visitor)[index];
    if (!parameter) return;
    if (visitor === unwrap(callback)) this.bind(parameter.name, below(path));
    else this.#noteWrite(call, this.#summaryOf(visitor, parameter, below(path)));
  }

  #argument(call: ts.CallExpression | ts.NewExpression, node: ts.Node, path: Path): void {
    const index = call.arguments?.indexOf(node as ts.Expression) ?? -1;
    if (index < 0 || call.arguments?.slice(0, index).some(ts.isSpreadElement)) return;
    const callee = this.project.callees.of(call);
    if (callee.standard === undefined) return this.#call(callee, index, path);
    if (index === 0 && path.length === 0 && changesFirstArgument(callee)) this.writes.push({ node: call });
    if (call.arguments?.length === 1 && copiesFirstArgument(callee))
      this.follow(call, copyBy(callee.name, path));
  }

  /** A lock, a handle and whatever else has a contract looks after its own state. */
  #call({ overloads, contract }: Callee, operand: number | "this", path: Path): void {
    if (Object.keys(contract.model).length > 0) return;
    for (const body of this.project.callees.targetsOf(overloads.call).bodies) {
      const root = operand === "this" ? operand : parametersOf(body)[operand];
      if (root && (root === "this" || !root.dotDotDotToken)) this.#enter(overloads.call, body, root, path);
    }
  }

  #enter(site: ts.Node, body: FunctionNode, root: ts.ParameterDeclaration | "this", path: Path): void {
    const summary = this.#summaryOf(body, root, path);
    this.#noteWrite(site, summary);
    if (!summary.write) for (const returned of summary.returned) this.follow(site, returned);
  }

  #noteWrite(node: ts.Node, { write }: Summary): void {
    if (write) this.writes.push({ node, inner: write });
  }

  #summaryOf(body: FunctionNode, root: ts.ParameterDeclaration | "this", path: Path | undefined): Summary {
    if (!path || this.depth >= MAX_CALLS || this.#takesLock(body)) return NOTHING;
    const key = `${idOf(root === "this" ? body : root)} ${String(path)}`;
    return cached(this.summaries, key, () => {
      // For a function that calls itself.
      this.summaries.set(key, NOTHING);
      const search = new Search(this.project, this.summaries, this.depth + 1);
      if (root !== "this") search.bind(root.name, path);
      else for (const self of selvesIn(body)) search.follow(self, path);
      const [first] = search.writes;
      const returned = search.#returns.flatMap((each) => (each.routine === body ? [each.path] : []));
      return { write: first?.inner ?? first?.node, returned };
    });
  }

  /** Such a function is taken to write only what its own lock protects. */
  #takesLock(body: FunctionNode): boolean {
    return namesOf(body).calls.some(({ node }) => this.project.callees.of(node).contract.model.acquires);
  }
}

/** Where the object is in a property of a value, or with no key in an element. */
function below(path: Path, key?: string): Path | undefined {
  const [first, ...rest] = path;
  return first === undefined || key === undefined || first === key || first === ANY_ELEMENT
    ? rest
    : undefined;
}

/** Where the object's parts are in a shallow copy of a value. */
function copyOf(path: Path): Path {
  return path.length > 0 ? path : [ANY_ELEMENT];
}

/** `entries` puts each element second in a new pair. */
function copyBy(method: string, path: Path): Path {
  return method === "entries" ? [ANY_ELEMENT, "1", ...path.slice(1)] : copyOf(path);
}

/** The assignment, step or `delete` of which a node is the target. */
function writeTo(target: ts.Node): ts.Node | undefined {
  const { parent } = target;
  if (isAssignment(parent)) return parent.left === target ? parent : undefined;
  if (isStep(parent) || ts.isDeleteExpression(parent)) return parent;
  if (ts.isArrayLiteralExpression(parent)) return writeTo(parent);
  return ts.isPropertyAssignment(parent) ? writeTo(parent.parent) : undefined;
}

/** The references to a variable at which it surely still holds the object. */
function readsOf(name: ts.Identifier, path: Path): readonly ts.Identifier[] {
  const references = referencesOf(name);
  const isReplaced = references.some((reference) => {
    const write = writeTo(reference);
    return write !== undefined && !(isAssignment(write) && isPartOf(write.right, name));
  });
  if (isReplaced) return [];
  // What is assigned to a copy is the copy's own.
  const keyAt = ({ parent }: ts.Node): string | undefined => (isAccess(parent) ? lastNameOf(parent) : "");
  const assigned = references.filter(({ parent }) => isAccess(parent) && writeTo(parent)).map(keyAt);
  return path.length === 0 ? references : references.filter((each) => !assigned.includes(keyAt(each)));
}

/** `node.next`, for `node`. */
function isPartOf(expression: ts.Expression, name: ts.Identifier): boolean {
  const inner = unwrap(expression);
  return isAccess(inner)
    ? isPartOf(inner.expression, name)
    : ts.isIdentifier(inner) && inner.text === name.text;
}

function selvesIn(body: FunctionNode): ts.Node[] {
  const owner = ts.isArrowFunction(body) ? body.parent : body;
  const selves: ts.Node[] = [];
  walk(body, (node) => {
    if (isSelf(node) && ownerOfThis(node) === owner) selves.push(node);
  });
  return selves;
}
