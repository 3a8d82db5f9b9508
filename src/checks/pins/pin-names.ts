// Says by spelling alone whether a place could hold a pinned value. It may say yes wrongly.
import ts from "typescript";
import { calleeExpression, receiverExpression } from "../../frontend/calls/callees.js";
import { argumentsOf } from "../../frontend/lower/accesses.js";
import { filesNaming } from "../../frontend/outline/words.js";
import { declaredName, lastNameOf, spellingOf } from "../../frontend/syntax/nodes.js";
import { walk } from "../../frontend/syntax/tree.js";
import type { Project } from "../../infer/project.js";
import { declarationsTagged, isTypeDeclaration } from "../../infer/traits.js";
import { type SourcePlace, placesOf } from "./places.js";

/** How many calls, one on the result of another, are looked through. */
const MAX_CHAIN = 3;

export class PinNames {
  /** The program's own files that name a pinned type, member or function. Any name in them may stand for a pin. */
  readonly #near: ReadonlySet<ts.SourceFile>;
  #wrappers?: Set<string>;

  constructor(private readonly project: Project) {
    const hosts = declarationsTagged(project, "pinned").flatMap(
      (node) => declaredName(isTypeDeclaration(node.parent) ? node.parent : node) ?? [],
    );
    const files = hosts
      .flatMap((name) => [...project.names.spellingsOf(name)])
      .flatMap((name) => filesNaming(project.program, name));
    this.#near = new Set(files.filter((file) => !file.isDeclarationFile));
  }

  admits({ root, keys: steps }: SourcePlace, chain = 0): boolean {
    if (this.#near.has(root.getSourceFile()) || steps.some(({ key }) => this.#has(key))) return true;
    if (!ts.isCallExpression(root) && !ts.isNewExpression(root))
      return this.#has(spellingOf(ts.isParameter(root) ? root.name : root));
    const name = lastNameOf(calleeExpression(root));
    if (this.#has(name)) return true;
    const operands = [
      receiverExpression(root),
      ...(this.project.names.mayAlias(name) ? argumentsOf(root) : []),
    ];
    return (
      chain < MAX_CHAIN &&
      operands.some(
        (node) => node && placesOf(this.project, node).some((place) => this.admits(place, chain + 1)),
      )
    );
  }

  #has(name: string | undefined): boolean {
    this.#wrappers ??= this.#declaredNearPins();
    return name !== undefined && (this.project.names.mayPin(name) || this.#wrappers.has(name));
  }

  /** Fields and functions whose types are inferred may give a pinned value without naming its type. */
  #declaredNearPins(): Set<string> {
    const names = new Set<string>();
    for (const file of this.#near) {
      walk(file, (node) => {
        const gives = ts.isClassElement(node) || ts.isFunctionLike(node) || ts.isPropertyAssignment(node);
        const name = gives ? declaredName(node) : undefined;
        if (name !== undefined) names.add(name);
        return !ts.isBlock(node);
      });
    }
    return names;
  }
}
