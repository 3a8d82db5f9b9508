// The rule against the declarations that the package ships, and against the runtime.
import { join } from "node:path";
import fc from "fast-check";
import ts from "typescript";
import { expect, test } from "vitest";
import { assertOffset, struct, u8, workSlot } from "tenure/memory";
import { lineOf } from "../../../src/base/finding.js";
import { findOffsetFaults } from "../../../src/checks/layout/offsets.js";
import { anyComposite, build, pathsOf, toTypeScript } from "../../runtime/memory/support/type-spec.js";

const root = join(import.meta.dirname, "../../..");
const main = join(root, "virtual/main.ts");
const options: ts.CompilerOptions = {
  target: ts.ScriptTarget.ES2022,
  module: ts.ModuleKind.NodeNext,
  lib: ["lib.esnext.d.ts", "lib.dom.d.ts"],
  types: [],
  strict: true,
};

/** The emitted .d.ts files of the runtime, under virtual/. They exist only in memory. */
const files = new Map<string, string>();
ts.createProgram([join(root, "runtime/index.ts"), join(root, "runtime/memory/index.ts")], {
  ...options,
  declaration: true,
  emitDeclarationOnly: true,
  stripInternal: true,
  rootDir: root,
  outDir: join(root, "virtual"),
}).emit(undefined, (name, text) => files.set(name, text));

const base = ts.createCompilerHost(options);
const parsed = new Map<string, ts.SourceFile | undefined>();
base.readFile = (name) => files.get(name) ?? ts.sys.readFile(name);
base.fileExists = (name) => files.has(name) || ts.sys.fileExists(name);
base.directoryExists = () => true;

/** A program whose second line starts `code`. */
function compile(code: string) {
  files.set(
    main,
    `import * as c from "./runtime/memory/index.js"; import { implHasWork } from "./runtime/index.js";\n${code}`,
  );
  parsed.delete(main);
  const getSourceFile: ts.CompilerHost["getSourceFile"] = (name, version) => {
    if (!parsed.has(name)) parsed.set(name, base.getSourceFile(name, version));
    return parsed.get(name);
  };
  const program = ts.createProgram([main], options, { ...base, getSourceFile });
  return { program, file: program.getSourceFile(main)! };
}

test("the rule reports exactly the offsets that the runtime refuses, in the same words", () => {
  const errors = fc.infiniteStream(fc.constantFrom(0, 1, -1, 4));
  fc.assert(
    fc.property(anyComposite(), errors, (spec, error) => {
      const layout = build(spec);
      const claims = pathsOf(spec).map((path) => [path, layout.offsetOf(path) + error.next().value] as const);
      const refused = claims.flatMap(([path, offset], index) => {
        try {
          assertOffset(layout, path, offset);
          return [];
        } catch (thrown) {
          return [[index + 3, thrown.message]];
        }
      });
      const calls = claims.map(([path, offset]) => `c.assertOffset(L, "${path}", ${offset});`);
      const { program, file } = compile([`const L = ${toTypeScript(spec)};`, ...calls].join("\n"));
      const reported = findOffsetFaults(program, file).map(({ span, data }) => [
        lineOf(span),
        `\`${data.field}\` is at offset ${data.actual}, not ${data.declared}. ${data.explanation}`,
      ]);
      expect(reported).toEqual(refused);
    }),
    { seed: 4, numRuns: 150 },
  );
});

test("a work slot has the same place for the rule as for the runtime", () => {
  const { program, file } = compile(
    `implHasWork(c.struct({ a: c.u8, v: c.workSlot, w: c.workSlot }), { field: "w", offset: 0 });`,
  );
  const offset = struct({ a: u8, v: workSlot, w: workSlot }).offsetOf("w");
  expect(findOffsetFaults(program, file).map(({ data }) => data.actual)).toEqual([String(offset)]);
});

test("the shipped types accept right uses and refuse wrong ones", () => {
  const { program, file } = compile(`
    declare const heap: c.Heap;
    const Point = c.struct({ x: c.i16, flag: c.aligned(c.bool, 4), work: c.workSlot });
    const Shape = c.struct({ id: c.u64, points: c.array(Point, 2), at: Point, fake: c.struct({ state: c.u32 }) });
    using shape = Shape.alloc(heap, { id: 1n, points: [{ x: 1, flag: true }] });
    const sum: number = shape.value.points.get(0).x + Shape.offsetOf("points[1].x") + c.addressOf(shape.value.at);
    implHasWork(Shape, { field: "at.work", offset: 40 }).bind(heap.memory, (found) => found.id + 1n);
    const any: c.Layout = Shape;
    const generic = <F extends c.Fields>(layout: c.Layout<F>): c.StructView<F> => layout.view(heap.memory, 8);
    // @ts-expect-error
    shape.value.id = 1;
    // @ts-expect-error
    shape.value.points[0];
    // @ts-expect-error
    Shape.alloc(heap, { size: 1 });
    // @ts-expect-error
    c.assertOffset(Shape, "at.y", 0);
    // @ts-expect-error
    implHasWork(Shape, { field: "fake", offset: 44 });
    // @ts-expect-error
    c.array(c.aligned(c.u8, 4), 2);
  `);
  const checked = program
    .getSourceFiles()
    .filter((each) => each === file || each.fileName.includes("/virtual/runtime/memory/"));
  const diagnostics = checked.flatMap((each) => program.getSemanticDiagnostics(each));
  expect(ts.formatDiagnostics(diagnostics, base)).toBe("");
});
