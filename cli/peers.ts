// The peers are optional, so that the runtime installs alone. The command looks for `typescript` before it imports it.
import { createRequire } from "node:module";
import { unfitTypeScript } from "../src/frontend/compiler/version.js";
import type { CommandName } from "./arguments.js";
import { Failure } from "./failure.js";

const require = createRequire(import.meta.url);

export function checkPeers(command: CommandName): void {
  if (!has("typescript")) {
    throw new Failure(
      `"tenure ${command}" needs a package that is not installed: typescript. Run: npm install --save-dev typescript`,
    );
  }
  const problem = unfitTypeScript(versionOf("typescript"));
  if (problem !== undefined) throw new Failure(problem);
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
