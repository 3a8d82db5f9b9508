// Finds a callback that returns a resource of the code around it to a callee that releases the result.
import ts from "typescript";
import { code, type Finding, spanOf } from "../../base/finding.js";
import { namesOf } from "../../frontend/outline/file-names.js";
import { constantInitializer, describe, unwrap } from "../../frontend/syntax/nodes.js";
import { contains } from "../../frontend/syntax/tree.js";
import type { Project } from "../../infer/project.js";
import type { CallOp } from "../../ir/graph.js";
import { callbacksAt } from "../ownership/given.js";

export function resultsNotTheirs(project: Project, call: CallOp): Finding[] {
  return callbacksAt(project, call, "takesResultOf").flatMap((callback) =>
    namesOf(callback)
      .returned.map(unwrap)
      .flatMap((value) => {
        const declaration = ts.isIdentifier(value)
          ? project.types.symbolOf(value)?.valueDeclaration
          : undefined;
        const made =
          declaration && !contains(callback, declaration) ? constantInitializer(declaration) : undefined;
        const isOwned = made && ts.isCallExpression(made) && project.callees.of(made).contract.model.owned;
        if (!isOwned || project.resourceAt(value)?.leak !== "always") return [];
        const data = { name: code(describe(value)), callee: code(describe(call.node)) };
        const related = [{ span: spanOf(made), label: "acquired here" }];
        return { kind: "returnedToReleaser", span: spanOf(value), label: "returned here", data, related };
      }),
  );
}
