// What the models of OpenTelemetry, TensorFlow.js, web-tree-sitter and wasm-bindgen rest on.
import { createRequire } from "node:module";
import { initAsync, OlmMachine, DeviceId, UserId } from "@matrix-org/matrix-sdk-crypto-wasm";
import {
  BasicTracerProvider,
  InMemorySpanExporter,
  SimpleSpanProcessor,
} from "@opentelemetry/sdk-trace-base";
import "@tensorflow/tfjs-backend-cpu";
import * as tf from "@tensorflow/tfjs-core";
import { describe, expect, it } from "vitest";
import { Language, Parser } from "web-tree-sitter";

describe("OpenTelemetry", () => {
  function setUp() {
    const exporter = new InMemorySpanExporter();
    const provider = new BasicTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] });
    return { tracer: provider.getTracer("test"), exported: () => exporter.getFinishedSpans() };
  }

  it("exports no span that has not ended, and does not end an active one", () => {
    const { tracer, exported } = setUp();
    tracer.startSpan("plain");
    tracer.startActiveSpan("active", () => {});
    expect(exported()).toEqual([]);
  });

  it("loses what is recorded after the end, and ignores a second end", () => {
    const { tracer, exported } = setUp();
    const span = tracer.startSpan("span");
    expect(span.setAttribute("early", 1)).toBe(span);
    span.end();
    span.setAttribute("late", 1).end();
    expect(exported().map(({ attributes }) => attributes)).toEqual([{ early: 1 }]);
  });
});

describe("TensorFlow.js", () => {
  const live = () => tf.memory().numTensors;

  it("an operation borrows its arguments, and makes a tensor", () => {
    const [input, before] = [tf.scalar(1), live()];
    tf.dispose([tf.add(input, input), tf.reshape(input, [1]), tf.cast(input, "float32")]);
    expect([input.isDisposed, live()]).toEqual([false, before]);
  });

  it("a disposed tensor keeps its shape and its download, and fails in an operation", async () => {
    const tensor = tf.tensor1d([7]);
    const download = tensor.data();
    tensor.dispose();
    tensor.dispose();
    expect([tensor.shape, [...(await download)]]).toEqual([[1], [7]]);
    expect(() => tf.neg(tensor)).toThrow();
  });

  it("`tidy` and a scope dispose what any function makes", async () => {
    const [make, before] = [() => void tf.scalar(1), live()];
    tf.tidy(make);
    tf.engine().startScope();
    await Promise.resolve().then(make);
    tf.engine().endScope();
    expect(live()).toBe(before);
  });
});

describe("web-tree-sitter", async () => {
  await Parser.init();
  const grammar = createRequire(import.meta.url).resolve("tree-sitter-json/tree-sitter-json.wasm");
  const parser = new Parser().setLanguage(await Language.load(grammar));

  it("a second `delete()` is harmless", () => {
    const tree = parser.parse("[1]");
    for (const each of [tree.walk(), tree, new Parser()]) {
      each.delete();
      each.delete();
    }
    expect(parser.parse("[2]").rootNode.text).toBe("[2]");
  });

  it("`parse` only reads the old tree", () => {
    const old = parser.parse("[1]");
    parser.parse("[1]", old).delete();
    expect(old.rootNode.firstChild.type).toBe("array");
  });

  it("a node leads back to its tree, and keeps only its start once that is deleted", () => {
    const tree = parser.parse(" [1]");
    const node = tree.rootNode.firstChild;
    expect(node.tree).toBe(tree);
    const { type } = node;
    tree.delete();
    parser.parse('{"reuses": "the memory"}');
    expect([node.startIndex, node.startPosition]).toEqual([1, { row: 0, column: 1 }]);
    expect(attempt(() => node.type)).not.toBe(type);
  });
});

describe("wasm-bindgen", async () => {
  await initAsync();

  it("takes each element of a `Vec<T>`", async () => {
    const machine = await OlmMachine.initialize(new UserId("@a:example.org"), new DeviceId("A"));
    const user = new UserId("@b:example.org");
    await machine.updateTrackedUsers([user]);
    machine.close();
    expect(() => user.localpart).toThrow("null pointer");
  });

  it("`String` of a freed object throws", () => {
    const user = new UserId("@a:example.org");
    user.free();
    expect(() => String(user)).toThrow("null pointer");
  });
});

function attempt(read: () => unknown) {
  try {
    return read();
  } catch (error) {
    return error;
  }
}
