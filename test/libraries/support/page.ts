// Runs in Chromium. Each fact gives what it saw, for the test to compare.
import { createElement, useEffect } from "react";
import { flushSync } from "react-dom";
import { createRoot } from "react-dom/client";

const ONE_PAGE = `%PDF-1.0
1 0 obj<</Type/Catalog/Pages 2 0 R>>endobj
2 0 obj<</Type/Pages/Kids[3 0 R]/Count 1>>endobj
3 0 obj<</Type/Page/Parent 2 0 R/MediaBox[0 0 9 9]>>endobj
trailer<</Root 1 0 R>>`;

/** One silent sample, in a WAV file. */
const SILENCE = "UklGRiYAAABXQVZFZm10IBAAAAABAAEARKwAAIhYAQACABAAZGF0YQIAAAAAAA==";

export const facts = {
  async "a track stays live until it is stopped, which it may be twice"() {
    const stream = await navigator.mediaDevices.getUserMedia({ audio: true });
    const [track] = stream.getTracks();
    const before = track.readyState;
    track.stop();
    track.stop();
    return [before, track.readyState, stream.active];
  },

  async "a closed audio context rejects `close` and `resume`, and still decodes"() {
    const context = new AudioContext();
    await context.close();
    const sound = await context.decodeAudioData(
      Uint8Array.from(atob(SILENCE), (it) => it.charCodeAt(0)).buffer,
    );
    return [
      await failureOf(() => context.close()),
      await failureOf(() => context.resume()),
      sound.numberOfChannels,
    ];
  },

  async "`encode` throws on a closed encoder, and leaves the frame open"() {
    const encoder = new VideoEncoder({ output() {}, error() {} });
    encoder.close();
    const frame = new VideoFrame(new Uint8Array(16), {
      format: "RGBA",
      codedWidth: 2,
      codedHeight: 2,
      timestamp: 0,
    });
    return [await failureOf(() => encoder.encode(frame)), frame.codedWidth];
  },

  async "an object URL works until it is revoked, which it may be twice"() {
    const url = URL.createObjectURL(new Blob(["text"]));
    const text = await (await fetch(url)).text();
    URL.revokeObjectURL(url);
    URL.revokeObjectURL(url);
    return [text, await failureOf(() => fetch(url))];
  },

  async "`unmap` detaches a range, and a destroyed buffer keeps its size and fails validation"() {
    const device = await (await navigator.gpu.requestAdapter()).requestDevice();
    const COPY_DST = 8;
    const buffer = device.createBuffer({ size: 4, usage: COPY_DST, mappedAtCreation: true });
    const range = buffer.getMappedRange();
    buffer.unmap();
    const left = range.byteLength;
    buffer.destroy();
    buffer.destroy();
    device.pushErrorScope("validation");
    device.queue.writeBuffer(buffer, 0, new Uint8Array(4));
    return [left, buffer.size, (await device.popErrorScope()) !== null];
  },

  "`adopt` only calls its callback, and leaves the value as it is"() {
    const stack = new DisposableStack();
    const lines = stack.adopt(["first"], (it) => void it.push("last"));
    stack.dispose();
    stack.dispose();
    return lines;
  },

  "an effect runs again with only its clean-up in between"() {
    const log: string[] = [];
    function Logger({ round }: { round: number }) {
      useEffect(() => {
        log.push(`run ${round}`);
        return () => void log.push(`clean ${round}`);
      }, [round]);
      return null;
    }
    const root = createRoot(document.createElement("div"));
    for (const round of [1, 2]) flushSync(() => root.render(createElement(Logger, { round })));
    root.unmount();
    return log;
  },

  async "Monaco keeps a model until it is disposed, after which it throws"() {
    const { editor } = await loadMonaco();
    const model = editor.createModel("text");
    const before = editor.getModels().length;
    model.dispose();
    model.dispose();
    return [before, editor.getModels().length, await failureOf(() => model.getValue())];
  },

  async "a PDF task and its document are one resource, which a page needs"() {
    const script = "/pdfjs-dist/build/pdf.mjs";
    const pdfjs = await import(script);
    pdfjs.GlobalWorkerOptions.workerSrc = "/pdfjs-dist/build/pdf.worker.mjs";
    const task = pdfjs.getDocument({ data: new TextEncoder().encode(ONE_PAGE) });
    const pdf = await task.promise;
    const page = await pdf.getPage(1);
    await pdf.destroy();
    const isDestroyed = task.destroyed;
    await task.destroy();
    return [isDestroyed, pdf.numPages, await failureOf(() => page.getTextContent())];
  },
};

async function failureOf(attempt: () => unknown) {
  try {
    await attempt();
  } catch (error) {
    return (error as Error).name;
  }
}

async function loadMonaco(): Promise<typeof import("monaco-editor")> {
  const loader = Object.assign(document.createElement("script"), { src: "/monaco-editor/min/vs/loader.js" });
  await new Promise((resolve) => document.head.appendChild(loader).addEventListener("load", resolve));
  const load = Reflect.get(globalThis, "require");
  load.config({ paths: { vs: "/monaco-editor/min/vs" } });
  return new Promise((resolve, reject) => load(["vs/editor/editor.main"], resolve, reject));
}
