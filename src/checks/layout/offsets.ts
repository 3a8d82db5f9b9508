// Checks the offsets declared with `assertOffset` and `implHasWork` against the layouts that they describe.
// It misses those whose layout, field or offset is not a constant.
import ts from "typescript";
import { explainOffset, followPath, lastStep, type Shape } from "../../../runtime/memory/arithmetic.js";
import { type Finding, lineOf, spanOf } from "../../base/finding.js";
import { declaredNamesOf } from "../../frontend/contracts/intrinsics.js";
import { lastNameOf, unwrap } from "../../frontend/syntax/nodes.js";
import { walk } from "../../frontend/syntax/tree.js";
import { Evaluator } from "./evaluator.js";
import { is, type Property, WORK_SLOT } from "./values.js";

/** A statement that `field` of a layout is at `offset`. */
interface Claim {
  readonly call: ts.CallExpression;
  readonly layoutName: string;
  readonly shape: Shape;
  readonly field: Property;
  readonly offset: Property | undefined;
  /** Present if the field must also be a work slot. */
  readonly workId?: Property;
}

export function findOffsetFaults(program: ts.Program, file: ts.SourceFile): Finding[] {
  // This also binds the files, without which their tags cannot be read.
  const evaluator = new Evaluator(program.getTypeChecker());
  if (declaredNamesOf(program, "assertOffset").size === 0) return [];
  const claims: Claim[] = [];
  walk(file, (node) => {
    if (!ts.isCallExpression(node) || !mayBeClaim(node)) return;
    const claim = readClaim(evaluator, node);
    if (claim) claims.push(claim);
  });
  const slots = claims.filter(({ workId }) => workId);
  return [
    ...claims.flatMap((claim) => checkClaim(claim) ?? []),
    ...slots.flatMap((claim, index) => checkUnique(claim, slots.slice(0, index)) ?? []),
  ];
}

function mayBeClaim({ arguments: args, expression }: ts.CallExpression): boolean {
  const [layout, second] = args.slice(0, 2).map(unwrap);
  if (!layout || !second || args.length > 3 || lastNameOf(expression) === undefined) return false;
  if (!ts.isCallExpression(layout) && lastNameOf(layout) === undefined) return false;
  return args.length === 3 || ts.isObjectLiteralExpression(second) || lastNameOf(second) !== undefined;
}

function readClaim(evaluator: Evaluator, call: ts.CallExpression): Claim | undefined {
  const callee = evaluator.evaluate(call.expression);
  if (!is(callee, "intrinsic") || (callee.name !== "assertOffset" && callee.name !== "implHasWork"))
    return undefined;
  const [layout, second, third] = call.arguments.map((node) => ({ node, value: evaluator.evaluate(node) }));
  if (!layout || !second || !is(layout.value, "type")) return undefined;
  const name = lastNameOf(layout.node);
  const subject = { call, shape: layout.value.shape, layoutName: name ? `\`${name}\`` : "the layout" };
  if (callee.name === "assertOffset") return { ...subject, field: second, offset: third };

  if (!is(second.value, "object")) return undefined;
  const { properties } = second.value;
  const read = (key: string): Property | undefined => {
    const property = properties.get(key);
    // A report must stand in this call, though the declaration may come from another file.
    return (
      property && { value: property.value, node: isInside(property.node, call) ? property.node : second.node }
    );
  };
  const field = read("field");
  return (
    field && {
      ...subject,
      field,
      offset: read("offset"),
      workId: read("id") ?? { value: 0, node: second.node },
    }
  );
}

function checkClaim({ shape, layoutName: layout, field, offset, workId }: Claim): Finding | undefined {
  if (typeof field.value !== "string") return undefined;
  const data = { layout, field: field.value };
  let steps;
  try {
    steps = followPath(shape, field.value);
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    return { kind: "noSuchField", span: spanOf(field.node), data: { ...data, reason: error.message } };
  }
  const target = lastStep(steps);
  if (workId && target.shape !== WORK_SLOT) return { kind: "notWorkSlot", span: spanOf(field.node), data };
  if (typeof offset?.value !== "number" || offset.value === target.offset) return undefined;

  const span = spanOf(offset.node);
  const actual = String(target.offset);
  const hex = /^0x/i.test(offset.node.getText());
  const text = hex ? `0x${target.offset.toString(16)}` : actual;
  return {
    kind: "wrongOffset",
    span,
    label: `the field is at ${actual}`,
    data: { ...data, declared: String(offset.value), actual, explanation: explainOffset(steps) },
    cures: ts.isNumericLiteral(offset.node)
      ? [{ kind: "useOffset", edits: [{ start: span.start, end: span.end, text }] }]
      : undefined,
  };
}

/** Only declarations in one block are sure to run together. */
function checkUnique(claim: Claim, earlier: readonly Claim[]): Finding | undefined {
  for (const other of earlier) {
    if (other.shape !== claim.shape || blockOf(other.call) !== blockOf(claim.call)) continue;
    for (const [what, mine, theirs] of [
      ["id", claim.workId, other.workId],
      ["field", claim.field, other.field],
    ] as const) {
      if (!mine || !theirs || typeof mine.value === "object" || mine.value !== theirs.value) continue;
      const first = spanOf(theirs.node);
      return {
        kind: "declaredTwice",
        span: spanOf(mine.node),
        data: { layout: claim.layoutName, what, value: String(mine.value), line: String(lineOf(first)) },
        related: [{ span: first, label: "first declared here" }],
      };
    }
  }
  return undefined;
}

/** The block that runs the call unconditionally, or else the call itself. */
function blockOf(call: ts.CallExpression): ts.Node {
  const statement = ts.isVariableDeclaration(call.parent) ? call.parent.parent.parent : call.parent;
  const isStatement = ts.isExpressionStatement(statement) || ts.isVariableStatement(statement);
  return isStatement && "statements" in statement.parent ? statement.parent : call;
}

function isInside(node: ts.Node, ancestor: ts.Node): boolean {
  return ts.findAncestor(node, (candidate) => candidate === ancestor) !== undefined;
}
