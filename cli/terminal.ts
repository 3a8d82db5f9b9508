import path from "node:path";
import type { Worker } from "node:worker_threads";

interface Stream {
  readonly isTTY?: boolean;
  readonly columns?: number;
  write(text: string): unknown;
}

/** What the command knows of its process. */
export interface Host {
  readonly cwd: string;
  readonly stdout: Stream;
  readonly stderr: Stream;
  readonly env: Readonly<Record<string, string | undefined>>;
  /** Starts a thread that runs `serveJobs`. Without it, projects are checked one after another. */
  readonly startThread?: () => Worker;
}

/** Control characters, line separators, and the marks that reorder text on screen. */
const UNPRINTABLE = /[\p{Cc}\p{Bidi_Control}\u2028\u2029]/gu;

/** Spells out the characters that a terminal would obey. The escapes are valid in a JSON string too. */
export function printable(text: string): string {
  return text.replace(
    UNPRINTABLE,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

export function toJson(value: unknown): string {
  return `${JSON.stringify(value, undefined, 2).split("\n").map(printable).join("\n")}\n`;
}

export function relativePath(cwd: string, file: string): string {
  return path.relative(cwd, file).split(path.sep).join("/") || ".";
}

export function count(number: number, noun: string): string {
  return `${number} ${noun}${number === 1 ? "" : "s"}`;
}

export function usesColour({ env, stdout }: Host): boolean {
  if (env.FORCE_COLOR !== undefined) return env.FORCE_COLOR !== "0" && env.FORCE_COLOR !== "false";
  return Boolean(stdout.isTTY) && !env.NO_COLOR && env.TERM !== "dumb";
}

/** Shows one line of progress in place of the last, on a terminal only. An empty text clears it. */
export function showProgress({ stderr, env }: Host, text: string): void {
  if (!stderr.isTTY || env.TERM === "dumb") return;
  stderr.write(`\r\x1b[K${printable(text).slice(0, (stderr.columns || 80) - 1)}`);
}

export function tell(host: Host, level: "error" | "note", message: string): void {
  showProgress(host, "");
  host.stderr.write(`tenure: ${level}: ${printable(message)}\n`);
}
