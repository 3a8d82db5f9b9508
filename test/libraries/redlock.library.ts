// Version 5 is installed beside version 4 under another name, so it gets a copy of the model.
import { it } from "vitest";
import { redlock } from "../../src/specs/models/redlock.js";
import { expectMarkedReports, Project } from "../support/fixtures.js";

const text = `
  import type Redlock from "./node_modules/redlock-5/dist/index.js";
  declare function work(): Promise<void>;

  export async function released(redlock: Redlock) {
    let held = await redlock.acquire(["seats"], 1000);
    try {
      held = await held.extend(1000);
    } finally {
      await held.release();
    }
  }

  export async function releasedOnlyOnSuccess(redlock: Redlock) {
    const held = await redlock.acquire(["seats"], 1000); //~ no-leak
    await work();
    await held.release();
  }

  export function takenAgain(redlock: Redlock) {
    return redlock.using(["seats"], 1000, async () => {
      await redlock.using(["log"], 1000, work);
      await released(redlock); //~ no-nested-lock
    });
  }`;

it("the model fits the types of redlock 5", () => {
  const project = Project.ofSources({ "five.ts": text }, new URL(".", import.meta.url));
  expectMarkedReports(project, "five.ts", { settings: { models: [{ ...redlock, from: ["redlock-5"] }] } });
});
