// Spells out how an expression gets its type, as far back as the names at the top level of its file. While those names
// mean what they did, two expressions with one derivation are declared to have one type, in whatever function they
// stand. This follows the steps of `ExpressionTypes`, and knows nothing of narrowing or of inference.
import ts from "typescript";
import { asCallbackParameter } from "../contracts/callback-types.js";
import { alternativesOf, classOfThis } from "../contracts/expression-types.js";
import { keyBoundBy } from "../contracts/variable-types.js";
import { membersByName } from "../members.js";
import { isClosure, unwrap } from "../syntax.js";
import { walk } from "../tree.js";

const { SymbolFlags, SyntaxKind } = ts;

/** A longer one is unlikely to be met again. */
const MAX_LENGTH = 1000;

export class Derivations {
  readonly #byNode = new Map<ts.Node, string | undefined>();

  constructor(private readonly checker: ts.TypeChecker) {}

  of(node: ts.Node): string | undefined {
    if (this.#byNode.has(node)) return this.#byNode.get(node);
    // Set first, for a declaration that depends on itself.
    this.#byNode.set(node, undefined);
    const text = this.#spell(node);
    if (text !== undefined && text.length <= MAX_LENGTH) this.#byNode.set(node, text);
    return this.#byNode.get(node);
  }

  #spell(node: ts.Node): string | undefined {
    switch (node.kind) {
      case SyntaxKind.ParenthesizedExpression:
      case SyntaxKind.NonNullExpression:
        return this.of((node as ts.NonNullExpression).expression);
      case SyntaxKind.Identifier:
        return this.#ofName(node as ts.Identifier);
      case SyntaxKind.ThisKeyword: {
        const owner = classOfThis(node);
        return owner && ts.isSourceFile(owner.parent) ? owner.name?.text.concat(" this") : undefined;
      }
      case SyntaxKind.PropertyAccessExpression: {
        const { expression, name } = node as ts.PropertyAccessExpression;
        return this.of(expression)?.concat(".", name.text);
      }
      case SyntaxKind.AwaitExpression:
        return this.of((node as ts.AwaitExpression).expression)?.concat(" await");
      case SyntaxKind.CallExpression:
      case SyntaxKind.NewExpression: {
        const { expression, arguments: args = [], typeArguments } = node as ts.NewExpression;
        const count = args.some(ts.isSpreadElement) ? "..." : args.length;
        return this.of(expression)?.concat(` ${node.kind}${typeArguments ? "<>" : ""}(${count})`);
      }
      case SyntaxKind.BinaryExpression:
      case SyntaxKind.ConditionalExpression: {
        const options = alternativesOf(node).map((option) => this.of(option));
        return options.length > 0 && !options.includes(undefined) ? `(${options.join(" | ")})` : undefined;
      }
      case SyntaxKind.ArrayLiteralExpression:
        return "[]";
      case SyntaxKind.VariableDeclaration:
      case SyntaxKind.Parameter:
      case SyntaxKind.BindingElement:
        return this.#ofVariable(node as ts.VariableDeclaration | ts.ParameterDeclaration | ts.BindingElement);
      default:
        return undefined;
    }
  }

  #ofName(name: ts.Identifier): string | undefined {
    const declarations = this.#localDeclarationsOf(name, SymbolFlags.Value);
    const [only, other] = declarations;
    if (!only) return name.text;
    return other ? undefined : this.of(only)?.concat(" as ", name.text);
  }

  #ofVariable(
    node: ts.VariableDeclaration | ts.ParameterDeclaration | ts.BindingElement,
  ): string | undefined {
    const { initializer, parent } = node;
    if (ts.isBindingElement(node)) return this.#ofBinding(node);
    // A call of it would run a body that the derivation does not show.
    if (initializer && isClosure(unwrap(initializer))) return undefined;
    if (node.type) return this.#ofAnnotation(node.type);
    if (ts.isParameter(node)) {
      const place = asCallbackParameter(node);
      return place && this.of(place.call)?.concat(` ${place.argument}:${place.position}`);
    }
    const loop = parent.parent;
    if (ts.isForOfStatement(loop))
      return this.of(loop.expression)?.concat(loop.awaitModifier ? " await of" : " of");
    return initializer && this.of(initializer)?.concat(" =");
  }

  #ofBinding(node: ts.BindingElement): string | undefined {
    const [key, holder] = [keyBoundBy(node), node.parent.parent];
    if (key === undefined) return undefined;
    const literal = ts.isBindingElement(holder) ? undefined : holder.type;
    const [member] = (literal && membersByName(literal).get(key)) ?? [];
    const type = member && ts.isPropertySignature(member) ? member.type : undefined;
    return type ? this.#ofAnnotation(type) : this.of(holder)?.concat(" {}", key);
  }

  /** The text of a type and of the local types that it names, unless they declare a function or have a tag. */
  #ofAnnotation(type: ts.Node): string | undefined {
    const nodes = new Set([type]);
    const texts: string[] = [];
    for (const root of nodes) {
      const text = root === type ? root.getText() : root.getFullText();
      const isData =
        ts.isTypeNode(root) ||
        ts.isTypeParameterDeclaration(root) ||
        ts.isInterfaceDeclaration(root) ||
        ts.isTypeAliasDeclaration(root);
      if (!isData || text.length > MAX_LENGTH || /[@(]|\b(?:typeof|this)\b/.test(text)) return undefined;
      texts.push(text);
      walk(root, (node) => {
        if (!ts.isIdentifier(node)) return;
        for (const local of this.#localDeclarationsOf(node, SymbolFlags.Type | SymbolFlags.Namespace))
          nodes.add(local);
      });
    }
    return `<${texts.join(";")}>`;
  }

  /** The declarations of a name, unless they are global or at the top level of its file. */
  #localDeclarationsOf(name: ts.Identifier, meaning: ts.SymbolFlags): readonly ts.Declaration[] {
    const [file, flags] = [name.getSourceFile(), meaning | SymbolFlags.Alias];
    const symbol = this.checker.resolveName(name.text, name, flags, true);
    const isTopLevel = !symbol || symbol === this.checker.resolveName(name.text, file, flags, true);
    return isTopLevel ? [] : (symbol.declarations ?? [name]);
  }
}

/** Leaves out the names in calls, but for those that give a callback its parameters. */
export function withoutPlainCalls(derivation: string): string {
  return derivation.replace(/(?<=^|[ .(])[\p{ID_Continue}$#]+ \d+(?:<>)?\([\d.]+\)(?! \d+:)/gu, "");
}
