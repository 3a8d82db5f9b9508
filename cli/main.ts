#!/usr/bin/env node
import module from "node:module";
import { isMainThread, Worker } from "node:worker_threads";
import { run } from "./run.js";
import { tell, type Host } from "./terminal.js";

/** As the main thread has, so that the same code is nested too deeply in both. */
const STACK_MB = 1.15;

// No signal is handled: Ctrl-C ends the process at once, and its threads and the compiler's processes end with it.
async function main(): Promise<void> {
  const { stdout, stderr, env } = process;
  const startThread = (): Worker =>
    new Worker(new URL(import.meta.url), { resourceLimits: { stackSizeMb: STACK_MB } });
  const host: Host = { cwd: process.cwd(), stdout, stderr, env, startThread };
  // There is nowhere left to say that notes cannot be written.
  stderr.on("error", () => {});
  stdout.on("error", (error: NodeJS.ErrnoException) => {
    // A reader that leaves early, as `head` does, is no failure.
    if (error.code === "EPIPE") return;
    tell(host, "error", `Cannot write the output: ${error.message}`);
    process.exitCode = 2;
  });
  const status = await run(process.argv.slice(2), host);
  process.exitCode ??= status;
}

// As `tsc` does. From Node 22.8 on, it saves compiling the compiler and the analyser anew in each run.
module.enableCompileCache?.();

if (isMainThread) await main();
else (await import("./projects/threads.js")).serveJobs();
