import type ts from "typescript";
import type { Finding } from "../../base/finding.js";
import type { Project } from "../../infer/project.js";

export function sharedMutations(_project: Project, _file: ts.SourceFile): Finding[] {
  return [];
}
