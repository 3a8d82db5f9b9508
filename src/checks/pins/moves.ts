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
import { isSameCode, walk } from "../../frontend/syntax/tree.js";
import type { Project } from "../../infer/project.js";
import { DEEP, type SourcePlace, placesOf, stepsOf } from "./places.js";
import type { PinnedValues } from "./pinned.js";

/** In order of gravity: a call that does several is reported for the first. */
const KINDS = ["transferred", "consumed", "reowned", "relocated", "copied"] as const;
export type MoveKind = (typeof KINDS)[number];

/** What a callee does to one of its operands. */
interface MoveEffect {
  readonly kind: MoveKind;
  readonly index: number;
  readonly keys: readonly string[];
  /** The code in a helper that does it. */
  readonly inner?: ts.Node;
  /** It copies only an array, and just reads any other iterable. */
  readonly iterates?: boolean;
}

export interface Move extends Omit<MoveEffect, "index"> {
  /** The spread, rest element or call. */
  readonly node: ts.Node;
  /** The expression or pattern that has the value at `keys`. */
  readonly operand: ts.Node;
  readonly isReceiver?: boolean;
}

type Call = ts.CallExpression | ts.NewExpression;

const MAX_KEYS = 4;
const MAX_EFFECTS = 32;

export class Moves {
  readonly #helpers = new Solver<FunctionNode, readonly MoveEffect[]>({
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
  at(node: ts.Node, matters: (place: SourcePlace) => boolean): Move[] {
    if (!ts.isCallExpression(node) && !ts.isNewExpression(node)) return copyAt(node);
    const operands = [receiverExpression(node), ...argumentsOf(node)];
    if (!operands.some((each) => each && placesOf(this.project, each, [{ key: DEEP }]).some(matters)))
      return [];
    const effects = this.#effectsOf(node).sort((a, b) => KINDS.indexOf(a.kind) - KINDS.indexOf(b.kind));
    return effects.flatMap(({ index, ...effect }) => {
      const operand = operands[index + 1];
      return operand && !ts.isSpreadElement(operand)
        ? { ...effect, node, operand, isReceiver: index === THIS }
        : [];
    });
  }

  placesOf({ operand, keys }: Move): SourcePlace[] {
    return placesOf(this.project, operand, stepsOf(keys));
  }

  #effectsOf(call: Call): MoveEffect[] {
    const callee = this.project.callees.of(call);
    const { contract, body } = callee;
    // A value may be released where it is.
    if (this.project.releasedBy(callee)) return [];
    const { length } = argumentsOf(call);
    const indices = Array.from({ length: length + 1 }, (_, at) => at + THIS);
    const said = (field: SubjectField, kind: MoveKind, ...tail: string[]): MoveEffect[] =>
      contract
        .subjects(field)
        .flatMap((subject) =>
          indices
            .filter((index) => coversIndex(subject, index, length))
            .map((index) => ({ kind, index, keys: [...subject.keys, ...tail] })),
        );
    const effects = [
      ...said("transfers", "transferred"),
      ...said("consumes", "consumed"),
      ...(contract.model.keeps && this.#makesOwner(call, callee) ? said("keeps", "reowned") : []),
      ...said("invalidates", "relocated"),
      // A copy into one of the operands is shallow, as that of `Object.assign` is.
      ...(contract.model.aliases ? said("copies", "copied") : said("copies", "copied", DEEP)),
    ];
    if (!body || contract.complete || effects.length > 0) return effects;
    const parameters = parametersOf(body);
    return this.#helpers.get(body).flatMap((effect) => {
      if (!parameters[effect.index]?.dotDotDotToken) return effect;
      const [element, ...keys] = effect.keys;
      const given = indices.filter(
        (at) => at >= effect.index && ["*", String(at - effect.index)].includes(element ?? ""),
      );
      return given.map((index) => ({ ...effect, index, keys }));
    });
  }

  /** Whether what a call keeps goes to something that will release it, and not to a mere container. */
  #makesOwner(call: Call, callee: Callee): boolean {
    const { contract } = callee;
    const { resources, types } = this.project;
    const keeper = ts.isNewExpression(call) ? types.of(call) : this.project.callees.receiverTypeOf(callee);
    return Boolean(contract.model.owned) || (keeper !== undefined && resources.of(keeper) !== undefined);
  }

  #summarise(routine: FunctionNode): MoveEffect[] {
    const parameters: readonly ts.Node[] = parametersOf(routine);
    const indexOf = ({ root }: SourcePlace): number | undefined => {
      if (root.kind === ts.SyntaxKind.ThisKeyword) return ownerOfThis(root) === routine ? THIS : undefined;
      return parameters.includes(root) ? parameters.indexOf(root) : undefined;
    };
    const effects = new Map<string, MoveEffect>();
    walk(routine, (node) => {
      for (const move of this.at(node, (place) => indexOf(place) !== undefined)) {
        for (const place of this.placesOf(move)) {
          const index = indexOf(place);
          const keys = place.keys.map(({ key }) => key);
          if (index === undefined || keys.length > MAX_KEYS || effects.size >= MAX_EFFECTS) continue;
          // What is known to be pinned in the helper is reported there.
          if (this.values.at(place).pinned) continue;
          const { kind, iterates } = move;
          if (move.keys.at(-1) === DEEP) keys.push(DEEP);
          const id = JSON.stringify([kind, index, keys, iterates]);
          if (!effects.has(id)) effects.set(id, { kind, index, keys, iterates, inner: node });
        }
      }
    });
    return [...effects.values()];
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
  return isSameCode(unwrap(holder.left), unwrap(node.expression)) ? [] : copy(node.expression, iterates);
}
