// Prints what an entry point shows its users: the exports, and the types that they mention without exporting.
import ts from "typescript";
import { tagsOf } from "../../src/frontend/contracts/tags.js";

const printer = ts.createPrinter({ removeComments: true });

/** `entries` maps import paths to declaration files. A declaration is printed under the first entry that has it. */
export function describeEntries(entries: Record<string, string>) {
  const options = {
    module: ts.ModuleKind.NodeNext,
    target: ts.ScriptTarget.ES2022,
    strict: true,
    types: ["node"],
  };
  const program = ts.createProgram(Object.values(entries), options);
  const checker = program.getTypeChecker();
  const resolve = (symbol) =>
    symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
  const isOurs = (node) => !node.getSourceFile().fileName.includes("/node_modules/");
  const printed = new Set();

  const sections = Object.entries(entries).map(([specifier, file]) => {
    const module = checker.getSymbolAtLocation(program.getSourceFile(file));
    const exports = module ? checker.getExportsOfModule(module) : [];
    const symbols = new Set(exports.map(resolve));
    const mention = (node) => {
      const symbol = ts.isIdentifier(node) && checker.getSymbolAtLocation(node);
      if (symbol && resolve(symbol).declarations?.some((each) => isOurs(each) && isTopLevel(each)))
        symbols.add(resolve(symbol));
      ts.forEachChild(node, mention);
    };
    for (const symbol of symbols) symbol.declarations.forEach(mention);
    const fresh = [...symbols].filter((symbol) => !printed.has(symbol) && printed.add(symbol));
    const code = fresh.sort((a, b) => a.name.localeCompare(b.name, "en")).flatMap(describeSymbol);
    const names = exports.map(({ name }) => `- ${name}`).sort();
    return [`## ${specifier}`, names.join("\n") || "No exports.", ["```ts", ...code, "```"].join("\n")].join(
      "\n\n",
    );
  });
  const errors = program
    .getSourceFiles()
    .filter(isOurs)
    .flatMap((file) => program.getSemanticDiagnostics(file))
    .map(({ file, messageText }) => `${file.fileName}: ${ts.flattenDiagnosticMessageText(messageText, " ")}`);
  return { sections, errors };
}

function isTopLevel(declaration) {
  const statement = ts.isVariableDeclaration(declaration) ? declaration.parent.parent : declaration;
  return statement.parent !== undefined && ts.isSourceFile(statement.parent);
}

function describeSymbol({ declarations }) {
  // The parts of an augmented interface come in the order in which files were loaded. Overloads keep theirs.
  const parts = declarations.map(describeDeclaration);
  return declarations.every(ts.isInterfaceDeclaration) ? parts.sort() : parts;
}

function describeDeclaration(node) {
  const text = print(node).replace(/^(export )?(declare )?/, ts.isVariableDeclaration(node) ? "const " : "");
  if (!ts.isClassDeclaration(node) && !ts.isInterfaceDeclaration(node)) return text + contractOf(node);
  const members = [...node.members]
    .filter((member) => !(member.name && ts.isPrivateIdentifier(member.name)))
    .filter(
      (member) =>
        ts.isConstructorDeclaration(member) ||
        !(ts.getCombinedModifierFlags(member) & ts.ModifierFlags.Private),
    )
    .map((member) => `  ${print(member).replace(/\s+/g, " ")}${contractOf(member)}`);
  const head = node
    .getSourceFile()
    .text.slice(node.getStart(), node.members.pos)
    .replace(/^(export )?(declare )?/, "");
  return [head + contractOf(node), ...members, "}"].join("\n");
}

/** Tags decide what the rules report in users' code, so they are part of the API. Their prose is not. */
function contractOf(node) {
  const tags = tagsOf(node).map(({ name, text }) =>
    `@${name} ${name === "unsafe" ? "" : text.split(/(?:^|\s)- /)[0]}`.trim(),
  );
  return tags.length > 0 ? ` // ${tags.join(" ")}` : "";
}

function print(node) {
  return printer.printNode(ts.EmitHint.Unspecified, node, node.getSourceFile());
}
