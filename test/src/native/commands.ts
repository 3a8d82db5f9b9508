import { spawn } from "node:child_process";
import { once } from "node:events";
import { afterAll } from "vitest";
import { installCommand } from "../../../bench/check/install.js";

/** The built command on one compiler, for the tests of a file. */
export function commandOn(compiler) {
  const { main, remove } = installCommand(compiler);
  afterAll(remove);

  function start(cwd, args, options = {}) {
    const child = spawn(process.execPath, [main, ...args], { cwd, ...options });
    const output = { stdout: "", stderr: "" };
    for (const name of ["stdout", "stderr"])
      child[name].setEncoding("utf8").on("data", (text) => (output[name] += text));
    const result = once(child, "close").then(([status, signal]) => ({ status, signal, ...output }));
    return { pid: child.pid, result };
  }
  return { start, run: (cwd, ...args) => start(cwd, args).result };
}
