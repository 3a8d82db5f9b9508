import { describe } from "vitest";
import { testFixtures } from "../support/fixtures.js";

testFixtures(new URL("fixtures/web", import.meta.url));

describe("under strict", () =>
  testFixtures(new URL("fixtures/strict", import.meta.url), { config: "strict" }));
