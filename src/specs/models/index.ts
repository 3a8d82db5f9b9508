import type { Model } from "../model.js";
import { asyncLock } from "./async-lock.js";
import { asyncMutex } from "./async-mutex.js";
import { asyncSema } from "./async-sema.js";
import { awaitLock } from "./await-lock.js";
import { playwright, puppeteer } from "./browser-automation.js";
import { canvaskit } from "./canvaskit.js";
import { compiledUsing } from "./compiled-using.js";
import { logging } from "./console.js";
import { disposableStack } from "./disposable-stack.js";
import { monaco, vscode } from "./editors.js";
import { embind } from "./embind.js";
import { genericPool } from "./generic-pool.js";
import { knex } from "./knex.js";
import { kysely } from "./kysely.js";
import { language } from "./language.js";
import { listeners } from "./listeners.js";
import { livekitMutex } from "./livekit-mutex.js";
import { lruCache } from "./lru-cache.js";
import { mongodb } from "./mongodb.js";
import { mysql2 } from "./mysql2.js";
import { node } from "./node.js";
import { nodeFs } from "./node-fs.js";
import { openTelemetry } from "./opentelemetry.js";
import { pMutex } from "./p-mutex.js";
import { pdfjs } from "./pdfjs.js";
import { pg, pgCursor } from "./pg.js";
import { postgres } from "./postgres.js";
import { properLockfile } from "./proper-lockfile.js";
import { quickjs } from "./quickjs.js";
import { react } from "./react.js";
import { ioredis, nodeRedis } from "./redis.js";
import { redlock } from "./redlock.js";
import { scheduling } from "./scheduling.js";
import { sequelize } from "./sequelize.js";
import { sqlJs } from "./sql-js.js";
import { tfjs } from "./tfjs.js";
import { transfer } from "./transfer.js";
import { treeSitter } from "./tree-sitter.js";
import { typeorm } from "./typeorm.js";
import { wasmBindgen } from "./wasm-bindgen.js";
import { malloc, wasmMemory } from "./wasm-memory.js";
import { webDevices } from "./web-devices.js";
import { webLocks } from "./web-locks.js";
import { webMedia } from "./web-media.js";
import { webRequests } from "./web-requests.js";
import { webStreams } from "./web-streams.js";
import { webgpu } from "./webgpu.js";

/** Several models may describe one type, as they do `Window`. Those that match by shape come last. */
export const builtInModels: readonly Model[] = [
  language,
  disposableStack,
  compiledUsing,
  scheduling,
  logging,
  ...node,
  ...nodeFs,
  listeners,
  transfer,
  webStreams,
  webMedia,
  webDevices,
  webRequests,
  webgpu,
  wasmMemory,
  webLocks,
  asyncMutex,
  livekitMutex,
  awaitLock,
  asyncSema,
  pMutex,
  asyncLock,
  properLockfile,
  redlock,
  pg,
  pgCursor,
  mysql2,
  postgres,
  knex,
  kysely,
  typeorm,
  sequelize,
  mongodb,
  ioredis,
  nodeRedis,
  sqlJs,
  genericPool,
  quickjs,
  canvaskit,
  treeSitter,
  tfjs,
  pdfjs,
  react,
  vscode,
  monaco,
  puppeteer,
  playwright,
  openTelemetry,
  lruCache,
  malloc,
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
