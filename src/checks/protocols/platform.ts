// Tells a value that is only put in properties of the platform's objects, which never release what they are given.
import type ts from "typescript";
import { isStandardLibrary } from "../../frontend/contracts/model-index.js";
import { type Use, usesOf } from "../../frontend/syntax/uses.js";
import type { Project } from "../../infer/project.js";

/** `link.href = url`, or `video.srcObject = stream`, with no other way out. */
export function isLeftToPlatform({ types, program }: Project, value: ts.Node): boolean {
  const isInPlatform = (use: Use): boolean => {
    const property = use.kind === "stored" ? types.symbolOf(use.target)?.valueDeclaration : undefined;
    return property !== undefined && isStandardLibrary(property.getSourceFile(), program);
  };
  const ways = usesOf(value).filter(({ kind }) => kind !== "read" && kind !== "method");
  return ways.length > 0 && ways.every(isInPlatform);
}
