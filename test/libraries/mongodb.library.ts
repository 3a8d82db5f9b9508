// What the model of the MongoDB driver rests on.
import { type Collection, MongoClient } from "mongodb";
import { afterAll, beforeAll, expect, it, vi } from "vitest";
import { type Server, startMongoDb } from "./support/servers.js";

let server: Server;
let client: MongoClient;
let seats: Collection;

beforeAll(async () => {
  server = await startMongoDb();
  client = await MongoClient.connect(server.url);
  const admin = client.db("admin");
  await admin.command({ replSetInitiate: {} });
  await vi.waitUntil(async () => (await admin.command({ hello: 1 })).isWritablePrimary, 60_000);
  // The first connection saw a server that had no sessions yet.
  await client.close();
  client = await MongoClient.connect(server.url);
  seats = client.db().collection("seats");
  await seats.insertMany([{ id: 1 }, { id: 2 }, { id: 3 }]);
});
afterAll(async () => {
  await client.close();
  await server.stop();
});

async function openCursors() {
  const { metrics } = await client.db("admin").command({ serverStatus: 1 });
  return metrics.cursor.open.total;
}

it("`endSession()` aborts the transaction, may be repeated, and is for good", async () => {
  const session = client.startSession();
  session.startTransaction();
  await seats.insertOne({ id: 4 }, { session });
  expect(session.hasEnded).toBe(false);
  await session.endSession();
  await session.endSession();
  expect(session.inTransaction()).toBe(false);
  expect(await seats.countDocuments()).toBe(3);
  await expect(seats.findOne({}, { session })).rejects.toThrow("expired session");
});

it("`withSession` ends its session, and `withTransaction` does not", async () => {
  const lent = await client.withSession(async (session) => {
    await session.withTransaction(() => seats.findOne({}, { session }));
    expect(session.hasEnded).toBe(false);
    return session;
  });
  expect(lent.hasEnded).toBe(true);
});

it("a cursor is open from its first read until it is closed", async () => {
  const cursor = seats.find();
  expect(cursor.sort({ id: 1 }).batchSize(1)).toBe(cursor);
  expect(await openCursors()).toBe(0);
  await cursor.next();
  expect(await openCursors()).toBe(1);
  await cursor.close();
  await cursor.close();
  expect(await openCursors()).toBe(0);
  await expect(cursor.next()).rejects.toThrow();
  cursor.rewind();
  expect(await cursor.toArray()).toHaveLength(3);
});

it("a cursor closes itself at its end, and when a loop is left", async () => {
  const stepped = seats.find().batchSize(1);
  while (await stepped.hasNext()) await stepped.next();
  for await (const seat of seats.find().batchSize(1)) if (seat.id) break;
  await seats.find().batchSize(1).toArray();
  expect(await openCursors()).toBe(0);
});

it("a collection needs its client, which may connect again", async () => {
  const own = new MongoClient(server.url);
  expect(await own.connect()).toBe(own);
  const collection = own.db().collection("seats");
  await own.close();
  await own.close();
  await expect(collection.findOne()).rejects.toThrow("must be connected");
  await own.connect();
  expect(await collection.countDocuments()).toBe(3);
  await own.close();
});
