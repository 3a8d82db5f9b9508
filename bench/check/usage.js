// What a command and the processes that it starts cost, read from Linux's /proc while they run.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync } from "node:fs";

const POLL_MS = 100;
const TICKS_PER_SECOND = 100;

/**
 * Runs Node with `args`, and gives its output, its wall and CPU seconds, and its peak memory in MB.
 * The peaks of the processes that run together are added up, as if they all came at the same moment.
 */
export async function measured(cwd, args) {
  if (!existsSync("/proc/self/status")) throw new Error("This benchmark reads /proc, so it needs Linux.");
  const start = performance.now();
  const child = spawn(process.execPath, args, { cwd, env: { ...process.env, FORCE_COLOR: "0" } });
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"])
    child[name].setEncoding("utf8").on("data", (text) => (output[name] += text));

  const ticks = new Map();
  let kilobytes = 0;
  const timer = setInterval(() => {
    const usages = treeOf(child.pid);
    for (const usage of usages) ticks.set(usage.pid, usage.ticks);
    kilobytes = Math.max(kilobytes, sum(usages.map(({ peak }) => peak)));
  }, POLL_MS);
  const [status] = await once(child, "close");
  clearInterval(timer);
  const wall = (performance.now() - start) / 1000;
  return {
    status,
    ...output,
    wall,
    cpu: sum([...ticks.values()]) / TICKS_PER_SECOND,
    memory: kilobytes / 1024,
  };
}

function treeOf(pid) {
  const read = (name) => readFileSync(`/proc/${pid}/${name}`, "utf8");
  try {
    const [user, system] = read("stat").split(") ").at(-1).split(" ").slice(11).map(Number);
    const peak = Number(/^VmHWM:\s*(\d+)/m.exec(read("status"))?.[1] ?? 0);
    const children = readdirSync(`/proc/${pid}/task`).flatMap(
      (thread) => read(`task/${thread}/children`).match(/\d+/g) ?? [],
    );
    return [{ pid, ticks: user + system, peak }, ...children.flatMap(treeOf)];
  } catch (error) {
    // It has just ended.
    if (error.code === "ENOENT" || error.code === "ESRCH") return [];
    throw error;
  }
}

export function sum(numbers) {
  return numbers.reduce((total, each) => total + each, 0);
}
