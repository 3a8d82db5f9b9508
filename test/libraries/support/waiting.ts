import { setTimeout } from "node:timers/promises";
import { expect } from "vitest";

const PATIENCE_MS = 100;

/** Asserts that a call settles only once `letGo` has run. A slow machine cannot make this fail. */
export async function expectToWait(call: PromiseLike<unknown>, letGo: () => unknown) {
  const settled = Promise.resolve(call).then(() => "settled");
  expect(await Promise.race([settled, setTimeout(PATIENCE_MS, "waiting")])).toBe("waiting");
  await letGo();
  await settled;
}

/** Asserts that `ask` waits for as long as the callback of `hold` runs. */
export async function expectToWaitInside(
  hold: (callback: () => Promise<void>) => PromiseLike<unknown>,
  ask: () => PromiseLike<unknown>,
) {
  let [enter, leave] = [() => {}, () => {}];
  const entered = new Promise<void>((resolve) => (enter = resolve));
  const held = Promise.resolve(hold(() => (enter(), new Promise((resolve) => (leave = resolve)))));
  await entered;
  await expectToWait(ask(), () => (leave(), held));
}
