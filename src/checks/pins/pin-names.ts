// Says by spelling alone whether a path could lead to a pinned value. It may say yes wrongly.
import ts from "typescript";
import { cached } from "../../base/collections.js";
import { calleeExpression, receiverExpression } from "../../frontend/calls/callees.js";
import { argumentsOf } from "../../frontend/lower/accesses.js";
import { declaredName, lastNameOf, spellingOf } from "../../frontend/syntax/nodes.js";
import { walk } from "../../frontend/syntax/tree.js";
import type { Project } from "../../infer/project.js";
import { declarationsTagged, isTypeDeclaration } from "../../infer/traits.js";
import { type Path, pathsOf } from "./paths.js";

/** How many calls, one on the result of another, are looked through. */
const MAX_CHAIN = 3;

export class PinNames {
  /** The names of the types that are pinned or have a pinned member, and of pinned functions. */
  readonly #hosts: readonly string[];
  readonly #near = new Map<ts.SourceFile, boolean>();
  #wrappers?: Set<string>;

  constructor(private readonly project: Project) {
    const hosts = declarationsTagged(project, "pinned").flatMap(
      (node) => declaredName(isTypeDeclaration(node.parent) ? node.parent : node) ?? [],
    );
    this.#hosts = [...new Set(hosts.flatMap((name) => [...project.names.spellingsOf(name)]))];
  }

  admits({ root, steps }: Path, chain = 0): boolean {
    if (this.#isNear(root.getSourceFile()) || steps.some(({ key }) => this.#has(key))) return true;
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
        (node) => node && pathsOf(this.project, node).some((path) => this.admits(path, chain + 1)),
      )
    );
  }

  /** Whether a file of the program's own deals in pins, so that any name in it may stand for one. */
  #isNear(file: ts.SourceFile): boolean {
    const mentions = (name: string): boolean =>
      new RegExp(`\\b${name.replace(/\W/g, ".")}\\b`).test(file.text);
    return cached(this.#near, file, () => !file.isDeclarationFile && this.#hosts.some(mentions));
  }

  #has(name: string | undefined): boolean {
    this.#wrappers ??= this.#declaredNearPins();
    return name !== undefined && (this.project.names.mayPin(name) || this.#wrappers.has(name));
  }

  /** Fields and functions whose types are inferred may give a pinned value without naming its type. */
  #declaredNearPins(): Set<string> {
    const names = new Set<string>();
    for (const file of this.project.program.getSourceFiles().filter((each) => this.#isNear(each))) {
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
