// The two entry points of TypeScript 7. They are set before anything else in this folder runs, and stay unset on an
// older compiler, so no module here may read them while it is being loaded.
import { createRequire } from "node:module";
import type * as Ast from "typescript-7/ast";
import type * as Sync from "typescript-7/sync";

export let ast: typeof Ast;
export let sync: typeof Sync;

/** `name` is what the compiler's package is installed as. */
export function loadPackage(name: string): void {
  const require = createRequire(import.meta.url);
  ast = { ...(require(`${name}/ast`) as typeof Ast) };
  sync = { ...(require(`${name}/sync`) as typeof Sync) };
}
