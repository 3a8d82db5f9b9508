import { CompilerFailure } from "../src/frontend/compiler/failure.js";

/** Stops the command with exit code 2. The message is all that the user sees, so it names the cause. */
export class Failure extends Error {}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Whether an error is about the whole project, and not only about the file that was being checked. */
export function isFatal(error: unknown): boolean {
  return error instanceof CompilerFailure || (error instanceof Error && error.name === "SettingsError");
}
