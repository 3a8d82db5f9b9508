// Evaluates layouts without running them, through constants, imports, namespaces and enums.
// It follows symbols and never asks for a type. It does not enter functions, and takes a `let`, a parameter
// or an object that may be changed as unknown.
import ts from "typescript";
import { intrinsicOfSymbol } from "../../frontend/contracts/intrinsics.js";
import { lastNameOf, unwrap } from "../../frontend/syntax/nodes.js";
import { dottedName, mayChange } from "./changes.js";
import { binary, concatenate, unary } from "./operators.js";
import { call, intrinsicValue, is, type Property, propertyOfType, UNKNOWN, type Value } from "./values.js";

/** Deeper nesting is unknown, so that it cannot overflow the stack. */
const MAX_DEPTH = 400;
const SCOPES = ts.SymbolFlags.ValueModule | ts.SymbolFlags.Enum | ts.SymbolFlags.Class;

/** Make one for each linted file: what a cycle leaves in the cache depends on where it was entered. */
export class Evaluator {
  readonly #checker: ts.TypeChecker;
  readonly #values = new Map<ts.Symbol, Value>();
  readonly #changes = new Map<string, boolean>();
  #depth = 0;

  constructor(checker: ts.TypeChecker) {
    this.#checker = checker;
  }

  evaluate(expression: ts.Expression): Value {
    if (this.#depth >= MAX_DEPTH) return UNKNOWN;
    this.#depth++;
    const node = unwrap(expression);
    const value = this.#unlessChanged(this.#expression(node), node, lastNameOf(node));
    this.#depth--;
    return value;
  }

  #expression(node: ts.Expression): Value {
    if (ts.isNumericLiteral(node)) return Number(node.text);
    if (ts.isStringLiteralLike(node)) return node.text;
    if (node.kind === ts.SyntaxKind.TrueKeyword) return true;
    if (node.kind === ts.SyntaxKind.FalseKeyword) return false;
    if (ts.isIdentifier(node)) return this.#identifier(node);
    if (ts.isPropertyAccessExpression(node))
      return this.#property(this.evaluate(node.expression), node.name.text);
    if (ts.isElementAccessExpression(node)) {
      return this.#property(this.evaluate(node.expression), this.evaluate(node.argumentExpression));
    }
    if (ts.isCallExpression(node)) return this.#call(node);
    if (ts.isObjectLiteralExpression(node)) return this.#object(node);
    if (ts.isPrefixUnaryExpression(node)) return unary(node.operator, this.evaluate(node.operand));
    if (ts.isBinaryExpression(node)) {
      return binary(node.operatorToken.kind, this.evaluate(node.left), this.evaluate(node.right));
    }
    if (ts.isConditionalExpression(node)) {
      const condition = this.evaluate(node.condition);
      return typeof condition === "object"
        ? UNKNOWN
        : this.evaluate(condition ? node.whenTrue : node.whenFalse);
    }
    if (ts.isTemplateExpression(node)) {
      const rest = node.templateSpans.flatMap((span) => [this.evaluate(span.expression), span.literal.text]);
      return concatenate([node.head.text, ...rest]);
    }
    return ts.isAwaitExpression(node) ? this.#dynamicImport(unwrap(node.expression)) : UNKNOWN;
  }

  #identifier(node: ts.Identifier): Value {
    const symbol = ts.isShorthandPropertyAssignment(node.parent)
      ? this.#checker.getShorthandAssignmentValueSymbol(node.parent)
      : this.#checker.getSymbolAtLocation(node);
    return symbol && this.#checker.isUndefinedSymbol(symbol) ? undefined : this.#symbol(symbol);
  }

  #dynamicImport(node: ts.Expression): Value {
    const isImport = ts.isCallExpression(node) && node.expression.kind === ts.SyntaxKind.ImportKeyword;
    const specifier = isImport ? node.arguments[0] : undefined;
    return specifier && ts.isStringLiteralLike(specifier)
      ? this.#symbol(this.#checker.getSymbolAtLocation(specifier))
      : UNKNOWN;
  }

  #property(owner: Value, name: Value): Value {
    if (typeof name !== "string") return UNKNOWN;
    if (is(owner, "type")) return propertyOfType(owner, name);
    if (is(owner, "object")) {
      const property = owner.properties.get(name);
      return property ? this.#unlessChanged(property.value, property.node, name) : UNKNOWN;
    }
    if (!is(owner, "scope")) return UNKNOWN;
    const { symbol } = owner;
    const isModule = (symbol.flags & ts.SymbolFlags.ValueModule) !== 0;
    return this.#symbol(
      isModule
        ? this.#checker.tryGetMemberInModuleExports(name, symbol)
        : symbol.exports?.get(ts.escapeLeadingUnderscores(name)),
    );
  }

  #call(node: ts.CallExpression): Value {
    const [first] = node.arguments;
    if (first && dottedName(node.expression) === "Object.freeze") {
      const value = this.evaluate(first);
      return is(value, "object") ? { ...value, frozen: true } : value;
    }
    const callee = this.evaluate(node.expression);
    if (is(callee, "unknown") || node.arguments.some(ts.isSpreadElement)) return UNKNOWN;
    return call(
      callee,
      node.arguments.map((argument) => this.evaluate(argument)),
    );
  }

  #object(node: ts.ObjectLiteralExpression): Value {
    const properties = new Map<string, Property>();
    for (const member of node.properties) {
      if (ts.isSpreadAssignment(member)) {
        const spread = this.evaluate(member.expression);
        if (!is(spread, "object")) return UNKNOWN;
        for (const [name, property] of spread.properties) properties.set(name, property);
        continue;
      }
      const name = this.#key(member.name);
      // A method or an accessor could change the object through `this`, and `__proto__` sets no property.
      const source = ts.isPropertyAssignment(member)
        ? member.initializer
        : ts.isShorthandPropertyAssignment(member)
          ? member.name
          : undefined;
      if (!source || typeof name !== "string" || name === "__proto__") return UNKNOWN;
      properties.set(name, { value: this.evaluate(source), node: source });
    }
    const frozen = ts.isAssertionExpression(node.parent) && ts.isConstTypeReference(node.parent.type);
    return { kind: "object", properties, frozen };
  }

  #key(name: ts.PropertyName): Value {
    return ts.isComputedPropertyName(name) ? this.evaluate(name.expression) : name.text;
  }

  #symbol(found: ts.Symbol | undefined): Value {
    if (!found) return UNKNOWN;
    const local = this.#checker.getExportSymbolOfSymbol(found);
    const symbol = local.flags & ts.SymbolFlags.Alias ? this.#checker.getAliasedSymbol(local) : local;
    if (!this.#values.has(symbol)) {
      // A definition that needs itself meets this entry.
      this.#values.set(symbol, UNKNOWN);
      this.#values.set(symbol, this.#define(symbol));
    }
    return this.#values.get(symbol);
  }

  #define(symbol: ts.Symbol): Value {
    const intrinsic = intrinsicOfSymbol(symbol);
    if (intrinsic !== undefined) return intrinsicValue(intrinsic);
    if (symbol.flags & SCOPES) return { kind: "scope", symbol };
    const declaration = symbol.valueDeclaration;
    return declaration
      ? this.#unlessChanged(this.#declaration(declaration), declaration, symbol.name)
      : UNKNOWN;
  }

  #declaration(node: ts.Declaration): Value {
    if (ts.isEnumMember(node)) return this.#checker.getConstantValue(node) ?? UNKNOWN;
    if (ts.isExportAssignment(node)) return this.evaluate(node.expression);
    if (!isConstant(node)) return UNKNOWN;
    if (ts.isBindingElement(node)) return this.#binding(node);
    if (node.initializer) return this.evaluate(node.initializer);
    const literal = node.type && ts.isLiteralTypeNode(node.type) ? node.type.literal : undefined;
    return literal ? this.evaluate(literal) : UNKNOWN;
  }

  #binding(node: ts.BindingElement): Value {
    const key = node.propertyName ?? node.name;
    if (
      !ts.isObjectBindingPattern(node.parent) ||
      node.dotDotDotToken ||
      node.initializer ||
      !ts.isPropertyName(key)
    ) {
      return UNKNOWN;
    }
    return this.#property(this.#declaration(node.parent.parent), this.#key(key));
  }

  /** Forgets an object if the file of `place` may change what it knows as `name`. */
  #unlessChanged(value: Value, place: ts.Node, name: string | undefined): Value {
    if (name === undefined || !is(value, "object") || value.frozen) return value;
    const file = place.getSourceFile();
    const key = `${name} ${file.fileName}`;
    if (!this.#changes.has(key)) {
      // A callee may be reached through the object itself, as in `tools.struct(tools)`.
      this.#changes.set(key, true);
      this.#changes.set(
        key,
        mayChange(file, name, (callee) => is(this.evaluate(callee), "intrinsic")),
      );
    }
    return this.#changes.get(key) ? UNKNOWN : value;
  }
}

function isConstant(
  node: ts.Declaration,
): node is ts.VariableDeclaration | ts.BindingElement | ts.PropertyDeclaration {
  if (ts.isPropertyDeclaration(node)) {
    const wanted = ts.ModifierFlags.Static | ts.ModifierFlags.Readonly;
    return (ts.getCombinedModifierFlags(node) & wanted) === wanted;
  }
  return (
    (ts.isVariableDeclaration(node) || ts.isBindingElement(node)) &&
    (ts.getCombinedNodeFlags(node) & ts.NodeFlags.Const) !== 0
  );
}
