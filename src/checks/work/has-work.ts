// Catches a `Work` field, its `implHasWork` declaration and an `enqueue` that disagree.
// Misses what it cannot evaluate: a class, field or id that is known only at run time.
import ts from "typescript";
import type { Finding } from "../../base/finding.js";
import { declaredNamesOf } from "../../frontend/contracts/intrinsics.js";
import { walk } from "../../frontend/syntax/tree.js";
import { checkClass } from "./check-class.js";
import { checkDeclaration } from "./check-declaration.js";
import { checkEnqueue } from "./check-enqueue.js";
import { declarationsIn } from "./declarations.js";

export function findHasWorkFaults(program: ts.Program, file: ts.SourceFile): readonly Finding[] {
  if (declaredNamesOf(program, "Work").size === 0) return [];
  const enqueueNames = declaredNamesOf(program, "enqueue");
  const findings = declarationsIn(program, file).map((declaration) => checkDeclaration(program, declaration));
  walk(file, (node) => {
    if (ts.isClassLike(node)) findings.push(...checkClass(program, node));
    else if (ts.isCallExpression(node) && enqueueNames.has(methodName(node))) {
      findings.push(checkEnqueue(program, node));
    }
  });
  return findings.filter((finding) => finding !== undefined);
}

function methodName({ expression }: ts.CallExpression): string {
  if (ts.isPropertyAccessExpression(expression)) return expression.name.text;
  const key = ts.isElementAccessExpression(expression) ? expression.argumentExpression : undefined;
  return key && ts.isStringLiteralLike(key) ? key.text : "";
}
