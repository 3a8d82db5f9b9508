import { describe } from "vitest";
import { testFixtures } from "../support/fixtures.js";

testFixtures(new URL("fixtures", import.meta.url));

describe("under strict", () => testFixtures(new URL("strict", import.meta.url), { config: "strict" }));
