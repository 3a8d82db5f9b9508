// The peers are optional, so that the runtime installs alone. The command looks for them before it imports any.
import { createRequire } from "node:module";
import type { Linter } from "eslint";
import { unfitTypeScript } from "../src/frontend/compiler/version.js";
import type { CommandName } from "./arguments.js";
import { Failure } from "./failure.js";

const require = createRequire(import.meta.url);
const PARSER = "@typescript-eslint/parser";
const PEERS = { check: ["typescript", "eslint", "typescript-eslint"], locks: ["typescript"] };

export function checkPeers(command: CommandName): void {
  const problem = has("typescript") ? unfitTypeScript(versionOf("typescript")) : undefined;
  if (problem !== undefined) throw new Failure(problem);
  const missing = PEERS[command].filter(
    (name) => !has(name) && !(name === "typescript-eslint" && has(PARSER)),
  );
  if (missing.length > 0) {
    const install = missing.map((name) => (name === "typescript" ? "typescript@6" : name)).join(" ");
    throw new Failure(
      `"tenure ${command}" needs ${missing.length === 1 ? "a package that is" : "packages that are"} not installed: ` +
        `${missing.join(", ")}. Run: npm install --save-dev ${install}`,
    );
  }
  if (command === "check" && Number.parseInt(versionOf("eslint"), 10) < 9) {
    throw new Failure(
      `Tenure needs version 9 or later of the package \`eslint\`, and found ${versionOf("eslint")}.`,
    );
  }
}

export function loadParser(): Linter.Parser {
  // The parser alone loads faster, but pnpm shows it only to projects that list it.
  if (has(PARSER)) return require(PARSER) as Linter.Parser;
  return (require("typescript-eslint") as { parser: Linter.Parser }).parser;
}

function has(name: string): boolean {
  try {
    require.resolve(`${name}/package.json`);
    return true;
  } catch {
    return false;
  }
}

function versionOf(name: string): string {
  return (require(`${name}/package.json`) as { version: string }).version;
}
