// A model's type does not say which database it belongs to, so the rest of the program decides.
import { describe, it } from "vitest";
import { expectMarkedReports, Project } from "../support/fixtures.js";

const text = (setUp: string, mark: string) => `
  import { Model, Sequelize } from "sequelize";
  class Seat extends Model {}
  const sequelize = new Sequelize();
  ${setUp}
  export const count = () => sequelize.transaction(async () => await Seat.count()); ${mark}`;

describe("a model's query inside a transaction", () => {
  it.each([
    ["asks the only pool", "", "//~ no-nested-lock"],
    ["may be on a second database", "export const archive = new Sequelize();", ""],
    ["joins it after `useCLS`", "Sequelize.useCLS({});", ""],
  ])("%s", (_, setUp, mark) => {
    const project = Project.ofSources({ "shop.ts": text(setUp, mark) }, new URL(".", import.meta.url));
    expectMarkedReports(project, "shop.ts");
  });
});
