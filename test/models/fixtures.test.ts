import { describe } from "vitest";
import { testFixtures, testSources } from "../support/fixtures.js";

testFixtures(new URL("fixtures", import.meta.url));

describe("under strict", () => testFixtures(new URL("strict", import.meta.url), { config: "strict" }));

describe("what is optional is left alone in a program that has no habit of releasing it", () =>
  testSources({
    "optional.ts": `
      export function play() {
        const context = new AudioContext();
        context.createOscillator().start();
      }
      export function upload(device: GPUDevice) {
        device.queue.writeBuffer(device.createBuffer({ size: 4, usage: 8 }), 0, new Uint8Array(4));
      }`,
  }));
