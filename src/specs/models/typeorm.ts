// TypeORM 0.3.
//
// - A query runner takes a connection when it is first used, and gives it back as it is, even inside a transaction.
//   A second `release()` does nothing, and a query after it throws.
// - `startTransaction()` fails when the connection is lost, and the driver then lets it go by itself.
// - `transaction` holds a connection until its callback settles.
// - The manager, the repositories and the query builders of a data source take a connection for each query, unless
//   they are given a query runner. Those of a runner, or of a transaction's manager, use its connection.
import type { MemberModel, Model } from "../model.js";
import { each, queriesPoolOf } from "./entries.js";

const QUERIES =
  `query save insert update upsert delete remove softDelete restore increment decrement count countBy exists
  existsBy find findBy findAndCount findAndCountBy findOne findOneBy findOneOrFail findOneByOrFail`.split(
    /\s+/,
  );
const READS = ["getOne", "getOneOrFail", "getMany", "getManyAndCount", "getCount", "getRawOne", "getRawMany"];
const QUERY = queriesPoolOf("DataSource");
const transaction: MemberModel = {
  acquires: { lock: "this", chained: true, sole: "DataSource" },
  lends: ["last"],
};

export const typeorm: Model = {
  name: "typeorm",
  from: ["typeorm"],
  types: {
    DataSource: {
      lock: "pool",
      members: {
        transaction,
        query: QUERY,
        createQueryRunner: { acquires: { lock: "this" }, owned: true },
      },
    },
    EntityManager: { members: { ...each(QUERIES, QUERY), transaction } },
    Repository: { members: each(QUERIES, QUERY) },
    QueryBuilder: { members: { execute: QUERY } },
    SelectQueryBuilder: { members: each(READS, QUERY) },
    QueryRunner: {
      resource: ["release"],
      idempotent: true,
      empty: true,
      heldByBorrows: true,
      inert: ["isReleased", "isTransactionActive", "connection", "data"],
      members: {
        release: { throws: false },
        manager: { borrowed: "this" },
        connect: { opens: true },
        startTransaction: { begins: "this", opens: true },
        commitTransaction: { commits: "this" },
        rollbackTransaction: { rollsBack: "this" },
      },
    },
  },
};
