// ioredis 5 and 6, and node-redis 4 to 6.
//
// - An ioredis client connects when it is made, unless it is lazy, and tries again by itself when that fails. A
//   node-redis client holds nothing until it connects, or if that fails.
// - A command on a closed client rejects, until it is connected again.
// - Whether a second close is harmless depends on the method and the version, so none is reported.
// - A client that subscribes is meant to stay open.
import type { Model, TypeModel } from "../model.js";
import { CONNECTS, CREATES, each, LISTENER_REMOVAL, SAME, STAYS_OPEN } from "./entries.js";

const ioredisClient: TypeModel = {
  resource: ["quit", "disconnect"],
  idempotent: true,
  longLived: true,
  inert: [...LISTENER_REMOVAL, "status", "options", "on", "once"],
  members: {
    connect: CONNECTS,
    duplicate: { ...CREATES, inert: true },
    ...each(["subscribe", "psubscribe", "ssubscribe"], STAYS_OPEN),
  },
};

export const ioredis: Model = {
  name: "ioredis",
  from: ["ioredis"],
  types: each(["Redis", "Cluster"], ioredisClient),
};

export const nodeRedis: Model = {
  name: "redis",
  from: ["redis", "@redis/client"],
  types: {
    RedisClient: {
      resource: ["close", "destroy", "quit", "disconnect", "QUIT"],
      idempotent: true,
      empty: true,
      longLived: true,
      advice: "Close it",
      inert: [...LISTENER_REMOVAL, "on", "once", "isOpen", "isReady", "options"],
      members: {
        connect: { ...CONNECTS, aliases: "this" },
        duplicate: { ...CREATES, inert: true },
        ...each(["on", "once"], { ...SAME, repeats: ["1"], inert: true }),
        ...each(["subscribe", "pSubscribe", "sSubscribe", "monitor"], { ...STAYS_OPEN, repeats: ["last"] }),
        create: CREATES,
      },
    },
  },
  functions: { createClient: CREATES },
};
