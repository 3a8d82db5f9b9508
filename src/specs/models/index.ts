import type { Model } from "../model.js";
import { asyncMutex } from "./async-mutex.js";
import { asyncSema } from "./async-sema.js";
import { awaitLock } from "./await-lock.js";
import { canvaskit } from "./canvaskit.js";
import { compiledUsing } from "./compiled-using.js";
import { logging } from "./console.js";
import { disposableStack } from "./disposable-stack.js";
import { embind } from "./embind.js";
import { genericPool } from "./generic-pool.js";
import { language } from "./language.js";
import { livekitMutex } from "./livekit-mutex.js";
import { mysql2 } from "./mysql2.js";
import { node } from "./node.js";
import { nodeFs } from "./node-fs.js";
import { pMutex } from "./p-mutex.js";
import { pg } from "./pg.js";
import { quickjs } from "./quickjs.js";
import { scheduling } from "./scheduling.js";
import { transfer } from "./transfer.js";
import { wasmBindgen } from "./wasm-bindgen.js";
import { webLocks } from "./web-locks.js";
import { webMedia } from "./web-media.js";
import { webStreams } from "./web-streams.js";

/** Several models may describe one type, as they do `Window`. Those that match by shape come last. */
export const builtInModels: readonly Model[] = [
  language,
  disposableStack,
  compiledUsing,
  scheduling,
  logging,
  ...node,
  ...nodeFs,
  transfer,
  webStreams,
  webMedia,
  webLocks,
  asyncMutex,
  livekitMutex,
  awaitLock,
  asyncSema,
  pMutex,
  pg,
  mysql2,
  genericPool,
  quickjs,
  canvaskit,
  wasmBindgen,
  embind,
];

/**
 * What a program's text has if it uses a model of the platform whose names are too common to go by. Every HTTP client
 * has a `request`, and each would otherwise be looked into as a lock.
 */
export const SIGNS_OF_USE: ReadonlyMap<Model, RegExp> = new Map([
  [webLocks, /LockManager|locks\b(?<=[.{,"']\s*locks)/],
]);
