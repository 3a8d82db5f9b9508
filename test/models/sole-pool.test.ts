// Two names are one pool only if the program is seen to make no other.
import { describe } from "vitest";
import { testSources } from "../support/fixtures.js";

const program = (setUp: string, mark = "") => ({
  "shop.ts": `
    import { Pool } from "pg";

    class Seats {
      constructor(private readonly pool: Pool) {}
      count() {
        return this.pool.query("SELECT 1");
      }
    }

    export class Bookings {
      constructor(private readonly pool: Pool, private readonly seats: Seats) {}
      async book() {
        const client = await this.pool.connect();
        try {
          await this.seats.count(); ${mark}
        } finally {
          client.release();
        }
      }
    }
    ${setUp}`,
});

describe("one pool", () => testSources(program("export const pool = new Pool();", "//~ no-nested-lock")));
describe("two pools", () => testSources(program("export const pools = [new Pool(), new Pool()];")));
describe("a factory", () => testSources(program("export const connect = () => new Pool();")));
describe("pools from outside", () => testSources(program("")));
