// Holds one `implHasWork` call against the field that it names, and against the class's other declarations.
import ts from "typescript";
import { type Cure, type Finding, lineOf, type RelatedPlace, spanOf } from "../../base/finding.js";
import { declarationsFor, type WorkDeclaration } from "./declarations.js";
import { asWork, classOf, isVague, nameOfClass } from "./work-types.js";

type Fault = Omit<Finding, "span">;

/** The first thing wrong with a declaration, if any. */
export function checkDeclaration(program: ts.Program, declaration: WorkDeclaration): Finding | undefined {
  const { call, owner, field, id } = declaration;
  if (!owner) return undefined;
  const checker = program.getTypeChecker();
  const fault = checkField(checker, owner, declaration) ?? checkUnique(program, owner, declaration);
  if (!fault) return undefined;
  const data = { class: nameOfClass(checker, owner), field: field ?? "", id: String(id), ...fault.data };
  return { ...fault, span: spanOf(call), label: "declared here", data };
}

function checkField(
  checker: ts.TypeChecker,
  owner: ts.InterfaceType,
  { call, field, id }: WorkDeclaration,
): Fault | undefined {
  if (field === undefined) return undefined;
  const property = checker.getPropertyOfType(owner, field);
  if (!property) return { kind: "missingField" };
  const type = checker.getTypeOfSymbolAtLocation(property, call);
  const node = property.valueDeclaration;
  if (isVague(type) || !node) return undefined;

  const related: RelatedPlace[] = [
    { span: spanOf(ts.getNameOfDeclaration(node) ?? node), label: "the field" },
  ];
  const work = asWork(checker, type);
  if (!work) return { kind: "notWork", related, data: { actual: checker.typeToString(type) } };
  if (property.flags & ts.SymbolFlags.Accessor) return { kind: "accessor", related };
  if (!isVague(work.container) && classOf(checker, work.container) !== owner) {
    return { kind: "wrongClass", related, data: { actual: checker.typeToString(work.container) } };
  }
  if (id !== undefined && work.id !== undefined && id !== work.id) {
    return { kind: "wrongId", related, data: { actual: String(work.id) } };
  }
  if (!(ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Readonly)) {
    return { kind: "notReadonly", related, cures: addReadonly(node, call.getSourceFile()) };
  }
  return undefined;
}

function addReadonly(node: ts.Declaration, file: ts.SourceFile): Cure[] {
  const isTypeScript = !(file.flags & ts.NodeFlags.JavaScriptFile);
  const takesModifier = ts.isPropertyDeclaration(node) || ts.isParameter(node);
  if (!isTypeScript || !takesModifier || node.getSourceFile() !== file) return [];
  const start = node.name.getStart();
  return [{ kind: "addReadonly", edits: [{ start, end: start, text: "readonly " }] }];
}

/** Of two declarations with one id, the subclass's is at fault, or else the later one. */
function checkUnique(
  program: ts.Program,
  owner: ts.InterfaceType,
  { call, id }: WorkDeclaration,
): Fault | undefined {
  if (id === undefined) return undefined;
  const rivals = declarationsFor(program, owner).filter((other) => other.id === id);
  const first = rivals.find((other) => other.owner !== owner) ?? rivals[0];
  if (!first?.owner || first.call === call) return undefined;
  const span = spanOf(first.call);
  const elsewhere = span.file === call.getSourceFile() ? "" : ` of ${span.file.fileName.split("/").pop()}`;
  return {
    kind: "duplicateId",
    related: [{ span, label: "the id is taken here" }],
    data: {
      holder: `${nameOfClass(program.getTypeChecker(), first.owner)}.${first.field ?? "…"}`,
      place: `line ${lineOf(span)}${elsewhere}`,
    },
  };
}
