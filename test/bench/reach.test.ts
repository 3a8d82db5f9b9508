import path from "node:path";
import { expect, test } from "vitest";
import { isAbout } from "../../bench/corpus/reach/credit.js";
import { measureReach } from "../../bench/corpus/reach/measure.js";
import { deletion, sitesIn } from "../../bench/corpus/reach/sites.js";
import { applyEdits } from "../../bench/support/syntax.js";
import { programMaker, USER_OPTIONS } from "../../bench/support/typed-lint.js";

const FOLDER = path.join(import.meta.dirname, "in-memory");
const make = programMaker({ ...USER_OPTIONS, lib: ["lib.esnext.d.ts"] });

function projectOf(sources) {
  const texts = Object.entries(sources).map(([name, text]) => [path.join(FOLDER, name), text]);
  const files = texts.map(([name]) => name);
  const makeProgram = (overlay = [], old) => make(files, new Map([...texts, ...overlay]), old);
  return { files, makeProgram, relative: (name) => path.relative(FOLDER, name) };
}

function sitesOf(text) {
  const { files, makeProgram } = projectOf({ "main.ts": text });
  const program = makeProgram();
  const checker = program.getTypeChecker();
  return { checker, sites: sitesIn(program.getSourceFile(files[0]), checker) };
}

const found = (text) => sitesOf(text).sites.map(({ kind, node }) => `${kind} ${node.getText()}`);

test("releases in a finally block are found by name, whatever their type", () => {
  const text = `async function f(a: any, timer: number, wasm: any, unlock: () => void, all: any[], error: Error) {
    const cleanup = () => {};
    a.close();
    try {} finally {
      await a.socket?.close().catch(() => {});
      clearTimeout(timer);
      wasm._free(timer);
      unlock();
      a.release(error);
      all.forEach((each) => each.dispose());
      a.flush();
      cleanup();
      process.kill(timer);
      const elapsed = a.end();
    }
  }`;
  expect(found(text)).toEqual(
    [
      "a.socket?.close().catch(() => {})",
      "clearTimeout(timer)",
      "wasm._free(timer)",
      "unlock()",
      "a.release(error)",
      "each.dispose()",
    ].map((each) => `finally ${each}`),
  );
});

test("in a closing method, a field counts through a copy or as an element, and a local does not", () => {
  const text = `class A extends Object {
    #socket: any; peers = new Map<string, any>(); timer: any;
    reset() { this.#socket.close(); }
    stop() {}
    [Symbol.dispose]() {
      const socket = this.#socket;
      socket.destroy();
      for (const [, peer] of this.peers.entries()) peer.disconnect();
      try { this.stop(); } finally { clearInterval(this.timer); }
      const local = connect();
      local.end();
    }
  }`;
  expect(found(text)).toEqual([
    "field socket.destroy()",
    "field peer.disconnect()",
    "field clearInterval(this.timer)",
  ]);
});

test("a deletion leaves every other character in its place", () => {
  const text = "function f(a) { try {} finally { if (a) a.close(\n1); else a.end(); } }";
  expect(applyEdits(text, sitesOf(text).sites.map(deletion))).toBe(
    "function f(a) { try {} finally { if (a) null    \n  ; else null   ; } }",
  );
});

test.for([
  ["stands where the value is bound", 2, "The result of `open()` is lost.", true],
  ["names the value", 5, "`db` is lost.", true],
  ["is about something that was made from the value", 3, "The result of `db.prepare()` is lost.", false],
  ["is about a namesake in another function", 7, "`db` is lost.", false],
])("a report that %s", ([, line, message, expected]) => {
  const text = `function f() {
const db = open();
const it = db.prepare();
try {} finally { db.close(); }
return undefined; }
function g() {
const db = open(); }`;
  const { sites, checker } = sitesOf(text);
  expect(isAbout({ line, column: 12, message }, sites[0], checker)).toBe(expected);
});

test("only a new report in production code counts", () => {
  const header = 'import { open } from "node:fs/promises";\n';
  const reads = `export async function reads() {
    const file = await open("a");
    try { await file.read(); } finally { await file.close(); }
  }`;
  const counts = "export function counts(gauge: { stop(): void }) { try {} finally { gauge.stop(); } }";
  const sites = measureReach(
    projectOf({ "main.ts": `${header}${reads}\n${counts}`, "main.test.ts": header + reads }),
  );
  expect(sites).toEqual([
    {
      kind: "finally",
      file: "main.ts",
      line: 4,
      text: "file.close()",
      report: expect.stringMatching(/^line 3: `file`/),
    },
    { kind: "finally", file: "main.ts", line: 6, text: "gauge.stop()", report: undefined },
  ]);
});
