/** The compiler's process could not be started, or has ended. No file of its program can be checked after that. */
export class CompilerFailure extends Error {}
