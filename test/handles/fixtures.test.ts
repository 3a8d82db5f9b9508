import { describe } from "vitest";
import { testFixtures } from "../support/fixtures.js";

describe.each(["recommended", "strict"] as const)("under %s", (config) => {
  testFixtures(new URL(`fixtures/${config}`, import.meta.url), { config });
});
