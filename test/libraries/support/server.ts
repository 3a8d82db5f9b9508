// Runs a database server for the length of a test: on a free loopback port, in a temporary folder.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { chownSync, existsSync, mkdtempSync, rmSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { tmpdir } from "node:os";
import path from "node:path";

export interface Server {
  readonly url: string;
  readonly port: number;
  /** Stops it, and removes its folder. */
  stop(): Promise<void>;
}

type Command = readonly [program: string, ...args: string[]];

interface Recipe {
  /** Fills the folder before the server starts. */
  readonly prepare?: Command;
  readonly serve: Command;
  /** What the server prints once it takes connections. */
  readonly ready: RegExp;
  readonly url: string;
  /** The signal on which it stops at once, and takes its children with it. */
  readonly signal?: NodeJS.Signals;
}

export const HOST = "127.0.0.1";
export const IS_ROOT = process.getuid?.() === 0;
const NOBODY = { uid: 65534, gid: 65534 };
const START_TIMEOUT_MS = 120_000;

export async function startServer(
  recipeFor: (folder: string, port: number) => Recipe,
  { refusesRoot = false } = {},
): Promise<Server> {
  const port = await freePort();
  const folder = mkdtempSync(path.join(tmpdir(), "tenure-server-"));
  const removeFolder = () => rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  try {
    const { prepare, serve, ready, url, signal = "SIGKILL" } = recipeFor(folder, port);
    const user = refusesRoot && IS_ROOT ? NOBODY : undefined;
    if (user) chownSync(folder, user.uid, user.gid);
    const options = { ...user, cwd: folder, env: { ...process.env, LC_ALL: "C" } };
    if (prepare) execFileSync(prepare[0], prepare.slice(1), { ...options, stdio: "pipe" });

    const child = spawn(serve[0], serve.slice(1), { ...options, stdio: ["ignore", "pipe", "pipe"] });
    const closed = new Promise((resolve) => child.once("close", resolve));
    const kill = () => void child.kill(signal);
    process.once("exit", kill);
    const timer = setTimeout(kill, START_TIMEOUT_MS);
    await new Promise<void>((resolve, reject) => {
      let log = "";
      const read = (chunk: Buffer) => ready.test((log += chunk.toString())) && resolve();
      child.stdout.on("data", read);
      child.stderr.on("data", read);
      child.once("error", reject);
      void closed.then(() => reject(new Error(`${serve[0]} did not start:\n${log}`)));
    }).finally(() => clearTimeout(timer));
    for (const output of [child.stdout, child.stderr]) output.removeAllListeners("data").resume();

    const stop = async () => {
      process.off("exit", kill);
      kill();
      await closed;
      removeFolder();
    };
    return { url, port, stop };
  } catch (error) {
    removeFolder();
    throw error;
  }
}

/** The path of a program that is on `PATH`, or in one of the other folders. */
export function findProgram(name: string, otherFolders: readonly string[] = []): string {
  const folders = [...(process.env.PATH ?? "").split(path.delimiter), ...otherFolders];
  const found = folders.map((folder) => path.resolve(folder, name)).find(existsSync);
  if (!found)
    throw new Error(`\`${name}\` is not installed, or not on PATH. .ci/run shows how to install it.`);
  return found;
}

async function freePort(): Promise<number> {
  const probe = createServer().listen(0, HOST);
  await once(probe, "listening");
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), "close");
  return port;
}
