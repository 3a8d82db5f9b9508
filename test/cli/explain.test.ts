import { expect, it } from "vitest";
import { temporaryProject } from "../support/temporary-project.js";
import { asyncOptions, tenure } from "./run-tenure.js";

const PRELUDE = `/** @resource end */
declare class Job { end(): void; step(): Promise<void> }
/** @owned */
declare function start(): Job;
declare function submit(job: unknown): void;
declare function browse(): { close(): void };
/** @lock */
declare class Lock {
  /** @acquires this
      @calls work */
  run(work: () => Promise<void>): Promise<void>;
}
const lock = new Lock();
`;

/** Explains the line that ends in `//?`. */
async function explain(body, ...flags) {
  const text = `${PRELUDE}export async function f() {\n${body}\n}\n`;
  const cwd = temporaryProject({ "tsconfig.json": { compilerOptions: asyncOptions }, "a.ts": text });
  const line = text.split("\n").findIndex((each) => each.endsWith("//?")) + 1;
  const { status, stdout, stderr } = await tenure(cwd, ["explain", `a.ts:${line}`, ...flags]);
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  return stdout;
}

it.each([
  ["const job = start(); //?", ["`job` is a resource (Job)", "This line is reported.", "[tenure/no-leak]"]],
  ["const job = start(); //?\njob.end();", ["released by `end()` on line 16", "No path leaves it"]],
  ["const job = start();\nsubmit(job); //?", ["It goes to `submit()` on line 16", "is not reported"]],
  ["const job = start();\nawait job.step(); //?\njob.end();", ["part of a report on another line"]],
  ["return start(); //?", ["It is returned"]],
  ["// eslint-disable-next-line\nstart(); //?", ["An ESLint comment turns off tenure/no-leak"]],
  ["const page = browse(); //?\npage.close();", ["its own function releases it"]],
  ["await lock.run(async () => {\nawait start().step(); //?\n});", ["`lock` is held, since line 15"]],
  ["await lock.run(async () => {}); //?", ["`lock` is taken"]],
  ["submit(1); //?", ["no body to read, no tag and no model", "knows of no resource or lock"]],
  ["//?", ["No code that runs starts on it"]],
])("explains %j", async (body, phrases) => {
  const text = await explain(body);
  for (const phrase of phrases) expect(text).toContain(phrase);
});

it("says what --strict would report, and prints the operations with --verbose", async () => {
  const body = "const job = start(); //?\nsubmit(1);\njob.end();";
  expect(await explain(body)).toContain("--strict would report tenure/no-leak");
  expect(await explain(body, "--strict", "--verbose")).toMatch(/Operations[^]*This line is reported/);
});

it.each([
  [[], "takes one FILE:LINE"],
  [["a.ts"], "takes one FILE:LINE"],
  [["a.ts:0"], "takes one FILE:LINE"],
  [["a.ts:3"], "a.ts has only 2 lines"],
  [["b.ts:1"], "There is no file or folder b.ts"],
  [["tsconfig.json:1"], "is not a TypeScript or JavaScript file"],
])("refuses %j", async (args, reason) => {
  const cwd = temporaryProject({ "tsconfig.json": { compilerOptions: asyncOptions }, "a.ts": "1;\n2;\n" });
  expect(await tenure(cwd, ["explain", ...args])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(reason),
  });
});
