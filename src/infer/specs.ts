// What is inferred of a function or a class, written down as the model that says the same.
import ts from "typescript";
import {
  declaredName,
  type FunctionNode,
  hasBody,
  parametersOf,
  spellingOf,
} from "../frontend/syntax/nodes.js";
import { LIVE, RELEASED, RESULT } from "../specs/effect.js";
import type { MemberModel, Model, TypeModel } from "../specs/model.js";
import type { Project } from "./project.js";

/** What a function does with the resources that it is given, and what it gives its caller to release. */
export function specOfFunction(project: Project, routine: FunctionNode): MemberModel {
  const lists: Record<"consumes" | "keeps" | "uses", string[]> = { consumes: [], keeps: [], uses: [] };
  parametersOf(routine).forEach((root, index) => {
    const resource = project.resourceAt(root);
    if (!resource) return;
    const { normal, outputs } = project.effects.of({ routine, root, keys: [], resource });
    const isKept =
      normal !== LIVE || outputs.some(({ kind, index: at }) => kind === "value" && at !== RESULT);
    lists[normal === RELEASED ? "consumes" : isKept ? "keeps" : "uses"].push(String(index));
  });
  const [path] = project.acquisitions
    .returnsOf(routine)
    .owned.filter(({ doubt }) => !doubt)
    .flatMap(({ paths }) => paths);
  return {
    ...Object.fromEntries(Object.entries(lists).filter(([, subjects]) => subjects.length > 0)),
    ...(path && { owned: path.length === 0 || path.join(".") }),
    ...(project.throwing.bodyThrows(routine) && { throws: true }),
  };
}

/** The lifecycle of a class's instances, if they are resources. */
export function specOfClass(project: Project, owner: ts.ClassLikeDeclaration): TypeModel | undefined {
  const type = project.types.instanceOf(owner);
  const resource = project.resources.of(type);
  if (!resource) return undefined;
  const { release, harmful, leak, needs, inert, starts } = resource;
  const members = project.owners.familyOf(type)?.members.flatMap(({ name }) => spellingOf(name) ?? []) ?? [];
  const usable = (needs ? members.filter((name) => !needs.includes(name)) : inert).filter(
    (name) => !name.startsWith("#") && !release.includes(name),
  );
  return {
    resource: release,
    idempotent: harmful.length === 0,
    leak,
    inert: [...new Set(usable)],
    ...(starts && {
      empty: true,
      members: Object.fromEntries(
        starts.methods.filter((name) => !name.startsWith("#")).map((name) => [name, { opens: true }]),
      ),
    }),
  };
}

/** A model of the functions and classes at the top level of a file. */
export function modelOfFile(project: Project, file: ts.SourceFile): Model {
  const entries = <Spec extends object>(specOf: (node: ts.Node) => Spec | undefined): Record<string, Spec> =>
    Object.fromEntries(
      file.statements.flatMap((node) => {
        const [name, spec] = [declaredName(node), specOf(node)];
        return name !== undefined && spec && Object.keys(spec).length > 0 ? [[name, spec]] : [];
      }),
    );
  return {
    name: file.fileName.replace(/.*\//, ""),
    types: entries((node) => (ts.isClassDeclaration(node) ? specOfClass(project, node) : undefined)),
    functions: entries((node) => (hasBody(node) ? specOfFunction(project, node) : undefined)),
  };
}
