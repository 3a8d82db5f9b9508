import { expect, it } from "vitest";
import { runExample } from "../examples/run-example.js";
import { startPostgres } from "./support/servers.js";

it("the billing service loses no update, leaks nothing and takes its locks in order", async () => {
  const server = await startPostgres();
  try {
    const { status, stdout, stderr } = runExample("billing", server.url);
    expect(stderr).toBe("");
    expect(stdout.trimEnd().split("\n")).toEqual([
      "The service has started.",
      "4 of 40 orders were refused.",
      "north spent 360, and has 640.",
      "south spent 450, and has 550.",
      "east spent 450, and has 550.",
      "west spent 450, and has 550.",
      "The service has stopped.",
      "20 receipts were sent.",
    ]);
    expect(status).toBe(0);
  } finally {
    await server.stop();
  }
});
