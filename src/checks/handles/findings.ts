// What is checked of the runtime's handles beyond what is checked of every resource.
import type ts from "typescript";
import type { Finding } from "../../base/finding.js";
import { declaredNamesOf } from "../../frontend/contracts/intrinsics.js";
import type { Project } from "../../infer/project.js";
import { releasedByCallbacks } from "./callbacks.js";
import { entryFindings } from "./entries.js";

export function handleFindings(project: Project, file: ts.SourceFile, strict: boolean): Finding[] {
  if (declaredNamesOf(project.program, "Handle").size === 0) return [];
  return [...entryFindings(project, file, strict), ...releasedByCallbacks(project, file)];
}
