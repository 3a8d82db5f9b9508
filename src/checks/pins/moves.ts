// Finds the code that would move a value, whether or not that value is pinned: copies by syntax, calls whose
// contracts move an operand, and calls of helpers that do one of these to a parameter.
import ts from "typescript";
import { Solver } from "../../base/solver.js";
import { type Callee, receiverExpression } from "../../frontend/calls/callees.js";
import { coversIndex, type SubjectField, THIS } from "../../frontend/contracts/contract.js";
import { argumentsOf } from "../../frontend/lower/accesses.js";
import {
  type FunctionNode,
  isAssignment,
  ownerOfThis,
  parametersOf,
  unwrap,
  withWrappers,
} from "../../frontend/syntax/nodes.js";
import { walk } from "../../frontend/syntax/tree.js";
import type { Project } from "../../infer/project.js";
import { DEEP, type Path, pathsOf, stepsOf } from "./paths.js";
import type { PinnedValues } from "./pinned.js";

/** In order of gravity: a call that does several is reported for the first. */
const KINDS = ["transferred", "consumed", "reowned", "relocated", "copied"] as const;
export type MoveKind = (typeof KINDS)[number];

/** What a callee does to one of its operands. */
interface Deed {
  readonly kind: MoveKind;
  readonly index: number;
  readonly keys: readonly string[];
  /** The code in a helper that does it. */
  readonly inner?: ts.Node;
  /** It copies only an array, and just reads any other iterable. */
  readonly iterates?: boolean;
}

export interface Move extends Omit<Deed, "index"> {
  /** The spread, rest element or call. */
  readonly node: ts.Node;
  /** The expression or pattern that has the value at `keys`. */
  readonly operand: ts.Node;
  readonly isReceiver?: boolean;
}

type Call = ts.CallExpression | ts.NewExpression;

const MAX_KEYS = 4;
const MAX_DEEDS = 32;

export class Moves {
  readonly #helpers = new Solver<FunctionNode, readonly Deed[]>({
    keyOf: (routine) => routine,
    initial: [],
    compute: (routine) => this.#summarise(routine),
    isSame: (a, b) => a.length === b.length,
  });

  constructor(
    private readonly project: Project,
    private readonly values: PinnedValues,
  ) {}

  /** The moves that one node makes. A call is resolved only if some operand `matters`. */
  at(node: ts.Node, matters: (path: Path) => boolean): Move[] {
    if (!ts.isCallExpression(node) && !ts.isNewExpression(node)) return copyAt(node);
    const operands = [receiverExpression(node), ...argumentsOf(node)];
    if (!operands.some((each) => each && pathsOf(this.project, each, [{ key: DEEP }]).some(matters)))
      return [];
    const deeds = this.#deedsOf(node).sort((a, b) => KINDS.indexOf(a.kind) - KINDS.indexOf(b.kind));
    return deeds.flatMap(({ index, ...deed }) => {
      const operand = operands[index + 1];
      return operand && !ts.isSpreadElement(operand)
        ? { ...deed, node, operand, isReceiver: index === THIS }
        : [];
    });
  }

  pathsOf({ operand, keys }: Move): Path[] {
    return pathsOf(this.project, operand, stepsOf(keys));
  }

  #deedsOf(call: Call): Deed[] {
    const callee = this.project.callees.of(call);
    const { contract, body } = callee;
    // A value may be released where it is.
    if (this.project.releasedBy(callee)) return [];
    const { length } = argumentsOf(call);
    const indices = Array.from({ length: length + 1 }, (_, at) => at + THIS);
    const said = (field: SubjectField, kind: MoveKind, ...tail: string[]): Deed[] =>
      contract
        .subjects(field)
        .flatMap((subject) =>
          indices
            .filter((index) => coversIndex(subject, index, length))
            .map((index) => ({ kind, index, keys: [...subject.keys, ...tail] })),
        );
    const deeds = [
      ...said("transfers", "transferred"),
      ...said("consumes", "consumed"),
      ...(contract.model.keeps && this.#makesOwner(call, callee) ? said("keeps", "reowned") : []),
      ...said("invalidates", "relocated"),
      // A copy into one of the operands is shallow, as that of `Object.assign` is.
      ...(contract.model.aliases ? said("copies", "copied") : said("copies", "copied", DEEP)),
    ];
    if (!body || contract.complete || deeds.length > 0) return deeds;
    const parameters = parametersOf(body);
    return this.#helpers.get(body).flatMap((deed) => {
      if (!parameters[deed.index]?.dotDotDotToken) return deed;
      const [element, ...keys] = deed.keys;
      const given = indices.filter(
        (at) => at >= deed.index && ["*", String(at - deed.index)].includes(element ?? ""),
      );
      return given.map((index) => ({ ...deed, index, keys }));
    });
  }

  /** Whether what a call keeps goes to something that will release it, and not to a mere container. */
  #makesOwner(call: Call, callee: Callee): boolean {
    const { contract } = callee;
    const { resources, types } = this.project;
    const keeper = ts.isNewExpression(call) ? types.of(call) : this.project.callees.receiverTypeOf(callee);
    return Boolean(contract.model.owned) || (keeper !== undefined && resources.of(keeper) !== undefined);
  }

  #summarise(routine: FunctionNode): Deed[] {
    const parameters: readonly ts.Node[] = parametersOf(routine);
    const indexOf = ({ root }: Path): number | undefined => {
      if (root.kind === ts.SyntaxKind.ThisKeyword) return ownerOfThis(root) === routine ? THIS : undefined;
      return parameters.includes(root) ? parameters.indexOf(root) : undefined;
    };
    const deeds = new Map<string, Deed>();
    walk(routine, (node) => {
      for (const move of this.at(node, (path) => indexOf(path) !== undefined)) {
        for (const path of this.pathsOf(move)) {
          const index = indexOf(path);
          const keys = path.steps.map(({ key }) => key);
          if (index === undefined || keys.length > MAX_KEYS || deeds.size >= MAX_DEEDS) continue;
          // What is known to be pinned in the helper is reported there.
          if (this.values.at(path).pinned) continue;
          const { kind, iterates } = move;
          if (move.keys.at(-1) === DEEP) keys.push(DEEP);
          const id = JSON.stringify([kind, index, keys, iterates]);
          if (!deeds.has(id)) deeds.set(id, { kind, index, keys, iterates, inner: node });
        }
      }
    });
    return [...deeds.values()];
  }
}

/** The copy that a spread or a rest element makes. A spread of arguments only reads. */
function copyAt(node: ts.Node): Move[] {
  const copy = (operand: ts.Node, iterates: boolean): Move[] => [
    { kind: "copied", node, operand, keys: [], iterates },
  ];
  if (ts.isBindingElement(node))
    return node.dotDotDotToken ? copy(node.parent, ts.isArrayBindingPattern(node.parent)) : [];
  const iterates = ts.isSpreadElement(node) && ts.isArrayLiteralExpression(node.parent);
  if (!iterates && !ts.isSpreadAssignment(node)) return [];
  const literal = withWrappers(node.parent);
  const holder = literal.parent;
  if (!isAssignment(holder)) return copy(node.expression, iterates);
  if (holder.left === literal) return copy(holder.right, iterates);
  // `a.items = [...a.items, item]` changes `a` in place.
  return unwrap(holder.left).getText() === unwrap(node.expression).getText()
    ? []
    : copy(node.expression, iterates);
}
