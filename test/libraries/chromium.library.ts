// What the models of browsers, and of the libraries that need one, rest on.
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { build } from "esbuild";
import type { Browser, Page } from "playwright-core";
import puppeteer from "puppeteer-core";
import { beforeAll, describe, expect, it } from "vitest";
import { ARGUMENTS, findChromium, launch } from "../browser/site.js";
import type { facts } from "./support/page.js";

const FAKES = [
  "--use-fake-device-for-media-stream",
  "--use-fake-ui-for-media-stream",
  "--enable-unsafe-webgpu",
];

const EXPECTED: Record<keyof typeof facts, unknown> = {
  "a track stays live until it is stopped, which it may be twice": ["live", "ended", false],
  "a closed audio context rejects `close` and `resume`, and still decodes": [
    "InvalidStateError",
    "InvalidStateError",
    1,
  ],
  "`encode` throws on a closed encoder, and leaves the frame open": ["InvalidStateError", 2],
  "an object URL works until it is revoked, which it may be twice": ["text", "TypeError"],
  "`unmap` detaches a range, and a destroyed buffer keeps its size and fails validation": [0, 4, true],
  "`adopt` only calls its callback, and leaves the value as it is": ["first", "last"],
  "an effect runs again with only its clean-up in between": ["run 1", "clean 1", "run 2", "clean 2"],
  "Monaco keeps a model until it is disposed, after which it throws": [1, 0, "Error"],
  "a PDF task and its document are one resource, which a page needs": [true, 1, "TypeError"],
};

describe("in a page", () => {
  let page: Page;

  beforeAll(async () => {
    const server = await serve();
    const browser = await launch(FAKES);
    page = await browser.newPage();
    await page.goto(`http://127.0.0.1:${(server.address() as AddressInfo).port}/`);
    return () => browser.close().finally(() => server.close());
  });

  it.each(Object.entries(EXPECTED))("%s", async (name, expected) => {
    const run = `import("/page.js").then(({ facts }) => facts[${JSON.stringify(name)}]())`;
    expect(await page.evaluate(run)).toEqual(expected);
  });
});

it.each([
  ["Playwright", () => launch()],
  [
    "Puppeteer",
    () => puppeteer.launch({ executablePath: findChromium(), args: [...ARGUMENTS, "--no-sandbox"] }),
  ],
])("%s closes pages with their browser, and either may be closed again", async (_, start) => {
  const browser = (await start()) as Browser;
  const page = await browser.newPage().finally(() => browser.close());
  await browser.close();
  expect(page.url()).toBe("about:blank");
  // The wording depends on which of the browser's last events arrived.
  await expect(page.title()).rejects.toThrow(/closed|detached|destroyed/i);
  await expect(browser.newPage()).rejects.toThrow(/closed/i);
});

/** Serves an empty page, the script of the facts, and the installed libraries, on a free loopback port. */
async function serve() {
  const { outputFiles } = await build({
    entryPoints: [`${import.meta.dirname}/support/page.ts`],
    bundle: true,
    write: false,
    format: "esm",
  });
  const server = createServer(({ url }, response) => {
    const file = new URL(`node_modules${url}`, import.meta.url);
    const type = url === "/" ? "text/html" : url.endsWith(".css") ? "text/css" : "text/javascript";
    const text = { "/": "<!doctype html>", "/page.js": outputFiles[0].text }[url];
    if (text === undefined && !existsSync(file)) response.writeHead(404).end();
    else
      response.writeHead(200, { "content-type": `${type}; charset=utf-8` }).end(text ?? readFileSync(file));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return server;
}
