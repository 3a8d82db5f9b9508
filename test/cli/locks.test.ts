import { expect, it } from "vitest";
import { temporaryProject } from "../support/temporary-project.js";
import { asyncOptions, compilerOptions, tenure } from "./run-tenure.js";

it("prints the planted deadlock as a cycle", async () => {
  const mermaid = await tenure(`${process.cwd()}/examples/planted-bugs`, ["locks"]);
  expect(mermaid.status).toBe(0);
  expect(mermaid.stdout).toMatch(/lock0\[".*stock.*"\]\n {2}lock1\[".*till.*"\]/);
  expect(mermaid.stdout).toContain(`lock0 ==>|"cycle, shop.ts:9"| lock1`);
  expect(mermaid.stdout).toContain(`lock1 ==>|"cycle, shop.ts:16"| lock0`);
  const dot = await tenure(process.cwd(), ["locks", "examples/planted-bugs", "--format", "dot"]);
  expect(dot.stdout.match(/color=red/g)).toHaveLength(2);
});

it("prints an empty graph for a project with no nested locks", async () => {
  const cwd = temporaryProject({ "tsconfig.json": { compilerOptions }, "a.ts": "export {};" });
  expect(await tenure(cwd, ["locks"])).toEqual({
    status: 0,
    stdout: "flowchart LR\n",
    stderr: expect.stringContaining("empty"),
  });
});

const LOCKS = `/** @lock */
declare class Lock {
  /** @acquires this
      @calls work */
  run(work: () => Promise<void>): Promise<void>;
}
const lock = new Lock();
declare const plugin: { save(): Promise<void> };
declare const untyped: any;
declare const gate: { lock(): Promise<() => void> };
`;

it.each([
  ["lock.run(async () => {});", "No lock is taken while another is held"],
  ["lock.run(async () => { await plugin.save(); });", "Could not follow 1 call under a lock: a.ts:11."],
  ["lock.run(async () => { await untyped(); });", "Could not follow 1 call under a lock"],
  ["lock.run(() => save());\nasync function save() { await plugin.save(); }", "Could not follow 1 call"],
  ["lock.run(plugin.save);", "Could not follow 1 call"],
  [
    "export function guarded(task: () => Promise<void>) { return lock.run(task); }\nguarded(untyped);",
    "Could not follow 1 call",
  ],
  [
    "const guarded = (task: () => Promise<void>) => lock.run(() => task());\nguarded(plugin.save);",
    "Could not follow 1 call",
  ],
  ["lock.run(async () => { await gate.lock(); });", "Did not understand 1 call that may take a lock"],
  ["lock.run(() => lock.run(async () => {}));", "Locks are nested, as at a.ts:11"],
])("claims that nothing is nested only if it followed everything: %s", async (code, note) => {
  const cwd = temporaryProject({ "tsconfig.json": { compilerOptions: asyncOptions }, "a.ts": LOCKS + code });
  const { stderr } = await tenure(cwd, ["locks"]);
  expect(stderr).toContain(note);
  expect(stderr.includes("No lock is taken")).toBe(note.startsWith("No lock"));
});
