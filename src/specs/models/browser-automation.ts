// Puppeteer 5 to 24 and Playwright. Older declarations have no dispose symbol.
//
// - A browser that was launched is a process, which keeps Node alive until `close()`. A second `close()` is harmless.
// - Its pages and contexts close with it, so they leak only if another path closes them. Each leads back to its browser.
// - Puppeteer's `disconnect()` leaves the process running on purpose, and so may whoever asks for its address or process.
// - `connect` has no entry: whether to close such a browser, or only to disconnect, is up to the program.
import type { MemberModel, Model, TypeModel } from "../model.js";
import { each, LISTENER_REMOVAL, PART } from "./entries.js";

const AFTER_CLOSING = [...LISTENER_REMOVAL, "close", "isClosed", "closed", "connected", "isConnected"];
const CLOSABLE: TypeModel = {
  resource: ["close", "[dispose]", "[asyncDispose]"],
  idempotent: true,
  heldByBorrows: true,
};

const LAUNCHES: MemberModel = { uses: [], owned: true, as: "LaunchedBrowser" };
const OPENS: MemberModel = { ...PART, owned: true, as: "PartOfBrowser" };

const common: Record<string, TypeModel> = {
  LaunchedBrowser: CLOSABLE,
  PartOfBrowser: { ...CLOSABLE, leak: "if-released" },
  BrowserContext: { inert: [...AFTER_CLOSING, "browser"], members: { newPage: OPENS, pages: PART } },
  Page: { inert: [...AFTER_CLOSING, "url", "video", "browser", "context", "browserContext"] },
};

export const puppeteer: Model = {
  name: "puppeteer",
  from: ["puppeteer-core", "puppeteer"],
  types: {
    ...common,
    PuppeteerNode: { members: { launch: LAUNCHES } },
    Browser: {
      inert: [...AFTER_CLOSING, "process", "disconnect"],
      members: {
        ...each(["newPage", "createBrowserContext"], OPENS),
        ...each(["pages", "defaultBrowserContext"], PART),
        ...each(["disconnect", "wsEndpoint", "process"], { keeps: ["this"] }),
      },
    },
  },
  functions: { launch: LAUNCHES },
};

export const playwright: Model = {
  name: "playwright",
  from: ["playwright-core"],
  types: {
    ...common,
    BrowserType: { members: each(["launch", "launchPersistentContext"], LAUNCHES) },
    Browser: {
      inert: [...AFTER_CLOSING, "version", "browserType"],
      members: { ...each(["newPage", "newContext"], OPENS), contexts: PART },
    },
  },
};
