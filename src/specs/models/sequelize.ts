// Sequelize 6.
//
// - `transaction()` holds a connection until its callback settles, or with no callback until the transaction is
//   committed or rolled back. To do either again throws. Given a transaction, it makes a savepoint of it.
// - A query takes a connection of its own unless its options have a `transaction`. After `Sequelize.useCLS`, it
//   joins the transaction of the callback around it.
// - A model's type does not say which database it belongs to, so that is known only if the program has just one.
import type { AcquireModel, MemberModel, Model } from "../model.js";
import { each } from "./entries.js";

const takes = (options: number): AcquireModel => ({
  lock: "this",
  sole: "Sequelize",
  unlessGiven: `${options}.transaction`,
});

/** A query whose options are at this position. */
function queries(options: number): MemberModel {
  const borrows: MemberModel = { uses: [`${options}.transaction`] };
  return {
    ...borrows,
    acquires: { ...takes(options), brief: true },
    cases: [{ programCalls: "useCLS", then: borrows }],
  };
}

export const sequelize: Model = {
  name: "sequelize",
  from: ["sequelize"],
  types: {
    Sequelize: {
      lock: "pool",
      members: {
        query: queries(1),
        transaction: {
          acquires: takes(0),
          owned: true,
          cases: [
            { callback: "0", then: { acquires: { lock: "this" }, lends: ["0"] } },
            { callback: "1", then: { acquires: takes(0), lends: ["1"] } },
          ],
        },
      },
    },
    Model: {
      members: {
        ...each(["findAll", "findOne", "findAndCountAll", "findOrCreate", "count"], queries(0)),
        ...each(["save", "reload", "destroy", "restore"], queries(0)),
        ...each(["findByPk", "create", "bulkCreate", "upsert", "increment", "decrement"], queries(1)),
        ...each(["update", "min", "max", "sum"], queries(1)),
      },
    },
    Transaction: {
      resource: ["commit", "rollback"],
      inert: ["LOCK", "finished", "id", "options"],
      members: { commit: { commits: "this" }, afterCommit: { defers: ["0"] } },
    },
  },
};
