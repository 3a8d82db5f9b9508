// What the models of QuickJS, CanvasKit and Emscripten's heap rest on.
import loadCanvasKit from "canvaskit-wasm";
import { getQuickJS, newQuickJSWASMModule, type QuickJSHandle } from "quickjs-emscripten";
import { describe, expect, it, vi } from "vitest";
import { canvaskit } from "../../src/specs/models/canvaskit.js";

describe("QuickJS", () => {
  it("disposes a host function's arguments and its result", async () => {
    using vm = (await getQuickJS()).newContext();
    const result = vm.newString("result");
    let argument: QuickJSHandle;
    using host = vm.newFunction("host", (given) => ((argument = given), result));
    vm.callFunction(host, vm.undefined, vm.true).dispose();
    expect([argument.alive, result.alive]).toEqual([false, false]);
  });

  it("lets a host function return its argument", async () => {
    using vm = (await getQuickJS()).newContext();
    using identity = vm.newFunction("identity", (given) => given);
    using text = vm.newString("same");
    expect(vm.callFunction(identity, vm.undefined, text).unwrap().consume(vm.dump)).toBe("same");
  });

  it("keeps a settled deferred's handle, and only borrows the outcome", async () => {
    using vm = (await getQuickJS()).newContext();
    using outcome = vm.newString("done");
    const deferred = vm.newPromise();
    deferred.resolve(outcome);
    expect([deferred.handle.alive, outcome.alive]).toEqual([true, true]);
    deferred.dispose();
    expect(deferred.handle.alive).toBe(false);
  });

  it("is done with the argument of `resolvePromise` at once", async () => {
    using vm = (await getQuickJS()).newContext();
    const settled = vm
      .evalCode("Promise.resolve(7)")
      .unwrap()
      .consume((it) => vm.resolvePromise(it));
    vm.runtime.executePendingJobs();
    expect((await settled).unwrap().consume(vm.dump)).toBe(7);
  });

  it("aborts when a context is disposed before its handle", async () => {
    using _quiet = vi.spyOn(console, "error").mockImplementation(() => {});
    const vm = (await newQuickJSWASMModule()).newContext();
    vm.newObject();
    expect(() => vm.dispose()).toThrow("gc_obj_list");
  });
});

describe("CanvasKit", async () => {
  const kit = await loadCanvasKit();
  const square = () => new kit.PathBuilder().addRect(kit.LTRBRect(0, 0, 9, 9));
  const entries = (type: string, has: (entry) => unknown) =>
    Object.entries(canvaskit.types[type].members).flatMap(([name, entry]) => (has(entry) ? name : []));

  const ARGUMENTS = {
    addArc: [[0, 0, 9, 9], 0, 90],
    addOval: [[0, 0, 9, 9]],
    addPath: [square().detachAndDelete()],
    addPolygon: [[0, 0, 9, 9], false],
    addRRect: [kit.RRectXY([0, 0, 9, 9], 1, 1)],
    addRect: [[0, 0, 9, 9]],
    addVerbsPointsWeights: [[kit.MOVE_VERB], [1, 1]],
    arcToOval: [[0, 0, 9, 9], 0, 90, false],
    setFillType: [kit.FillType.EvenOdd],
    transform: [kit.Matrix.identity()],
    makeDashed: [1, 1, 0],
    makeStroked: [{ width: 1 }],
    makeTrimmed: [0, 0.5, false],
  };
  const call = (object, name: string) =>
    object[name](...(ARGUMENTS[name] ?? Array.from({ length: object[name].length }, () => 1)));

  it.each(entries("PathBuilder", ({ aliases }) => aliases))("a builder's %s gives the builder", (name) => {
    const builder = square();
    expect(call(builder, name) === builder).toBe(true);
  });

  // The default build leaves out the operations that combine and simplify paths.
  const makers = entries("Path", ({ owned }) => owned).filter((name) => name in square().detachAndDelete());

  it.each(makers)("a path's %s gives another path", (name) => {
    const path = square().detachAndDelete();
    call(path, name).delete();
    expect(path.isDeleted()).toBe(false);
  });

  it("its heap gives a freed pointer out again, and loses its views when it grows", () => {
    const module = kit as unknown as {
      _malloc(size: number): number;
      _free(at: number): void;
      HEAPU8: Uint8Array;
    };
    const pointer = module._malloc(64);
    module._free(pointer);
    expect(module._malloc(64)).toBe(pointer);
    const heap = module.HEAPU8;
    module._free(module._malloc(heap.length));
    expect(heap.length).toBe(0);
  });
});
