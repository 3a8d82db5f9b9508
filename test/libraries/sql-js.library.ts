// What the model of sql.js rests on.
import initSqlJs from "sql.js";
import { expect, it } from "vitest";

const { Database } = await initSqlJs();

it("a statement may be freed twice, and not used afterwards", () => {
  const statement = new Database().prepare("select 1");
  statement.free();
  statement.free();
  expect(() => statement.step()).toThrow("Statement closed");
});

it("a statement is freed with its database, which may be closed twice", () => {
  const db = new Database();
  const statement = db.prepare("select 1");
  db.close();
  db.close();
  expect(() => statement.step()).toThrow("Statement closed");
  expect(() => db.run("select 1")).toThrow("Database closed");
});

it("a failure throws, and leaves the statement and the transaction open", () => {
  const db = new Database().run("create table seats (id primary key); begin");
  const statement = db.prepare("insert into seats values (?)");
  statement.run([1]);
  expect(() => statement.run([1])).toThrow("UNIQUE");
  statement.run([2]);
  expect(() => db.exec("begin")).toThrow("within a transaction");
});
