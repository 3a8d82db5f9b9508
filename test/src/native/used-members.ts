// Lists what the analyser and the command use of the compiler's API.
import { readdirSync } from "node:fs";
import path from "node:path";
import { six as ts } from "./compilers.js";

const ROOT = path.join(import.meta.dirname, "../../..");
/** The adapter itself, and what only the ESLint plugin runs. */
const NEVER_ON_SEVEN = /^src\/frontend\/compiler\/|^rules\/support\/(?:notices|own-project)\.ts$/;

/** Each `{ owner, name, place }` once. `owner` is the interface or the enum that declares it, or `ts`. */
export function usedMembers() {
  const files = ["src", "rules", "cli"]
    .flatMap((folder) =>
      readdirSync(path.join(ROOT, folder), { recursive: true }).map((name) => `${folder}/${name}`),
    )
    .filter((name) => name.endsWith(".ts") && !NEVER_ON_SEVEN.test(name));
  const { config } = ts.readConfigFile(path.join(ROOT, "tsconfig.json"), ts.sys.readFile);
  const { options } = ts.convertCompilerOptionsFromJson({ ...config.compilerOptions, lib: ["esnext"] }, ROOT);
  const program = ts.createProgram(
    files.map((name) => path.join(ROOT, name)),
    options,
  );
  const checker = program.getTypeChecker();
  const used = new Map();
  for (const name of files) {
    const file = program.getSourceFile(path.join(ROOT, name));
    const visit = (node) => {
      for (const declaration of memberAt(checker, node)?.declarations ?? []) {
        if (!declaration.getSourceFile().fileName.endsWith("/typescript.d.ts")) continue;
        const member = { owner: declaration.parent.name?.text ?? "ts", name: declaration.name.text };
        const place = `${name}:${file.getLineAndCharacterOfPosition(node.getStart()).line + 1}`;
        // A member of `ParameterDeclaration & { name: Identifier }` belongs to the whole.
        const { parent } = declaration;
        const holder = ts.isIntersectionTypeNode(parent.parent) ? parent.parent : parent;
        const ownerType =
          (ts.isInterfaceDeclaration(holder) || holder !== parent) && checker.getTypeAtLocation(holder);
        const has = (key) => Boolean(ownerType && ownerType.getProperty(key));
        const family =
          has("getSourceFile") && has("kind") ? "Node" : has("getCallSignatures") ? "Type" : member.owner;
        used.set(`${member.owner}.${member.name}`, { ...member, family, place });
      }
      if (!ts.isPartOfTypeNode(node)) ts.forEachChild(node, visit);
    };
    visit(file);
  }
  return [...used.values()];
}

function memberAt(checker, node) {
  if (ts.isPropertyAccessExpression(node)) return checker.getSymbolAtLocation(node.name);
  if (!ts.isBindingElement(node) || !ts.isObjectBindingPattern(node.parent)) return undefined;
  const { text } = node.propertyName ?? node.name;
  return text && checker.getTypeAtLocation(node.parent).getNonNullableType().getProperty(text);
}
