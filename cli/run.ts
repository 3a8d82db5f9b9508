import { version } from "../rules/support/manifest.js";
import { parseArguments, USAGE } from "./arguments.js";
import { Failure } from "./failure.js";
import { checkPeers } from "./peers.js";
import { tell, type Host } from "./terminal.js";

/** Runs the `tenure` command, and gives its exit code. */
export async function run(argv: readonly string[], host: Host): Promise<number> {
  try {
    const args = parseArguments(argv);
    if (typeof args === "string") {
      host.stdout.write(args === "help" ? USAGE : `${version}\n`);
      return 0;
    }
    checkPeers(args.command);
    // The commands load the compiler, which may be missing.
    return await (await import("./commands/index.js"))[args.command](args, host);
  } catch (error) {
    const lines =
      error instanceof Failure ? [error.message] : String((error as Error).stack ?? error).split("\n");
    for (const line of lines) tell(host, "error", line);
    return 2;
  }
}
