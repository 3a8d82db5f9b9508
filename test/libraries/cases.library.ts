import { testFixtures } from "../support/fixtures.js";

testFixtures(new URL("cases", import.meta.url));
