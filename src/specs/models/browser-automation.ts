// Puppeteer 5 to 24 and Playwright. Older declarations have no dispose symbol.
//
// - A browser that was launched is a process, which keeps Node alive until `close()`. A second `close()` is harmless.
// - Its pages and contexts close with it, so they leak only if another path closes them. Each leads back to its browser.
// - Puppeteer's `disconnect()` leaves the process running on purpose, and so may whoever asks for its address or process.
// - A connection to another's browser often ends from the other side, so it leaks only if another path ends it.
import type { MemberModel, Model, TypeModel } from "../model.js";
import { CREATES, each, LISTENER_REMOVAL, PART } from "./entries.js";

const AFTER_CLOSING = [...LISTENER_REMOVAL, "close", "isClosed", "closed", "connected", "isConnected"];
const CLOSERS = ["close", "[dispose]", "[asyncDispose]"];
const CLOSABLE: TypeModel = { resource: CLOSERS, idempotent: true, heldByBorrows: true };

const OPENS: MemberModel = { ...PART, owned: true };
const CONNECTS: MemberModel = { ...CREATES, as: "RemoteBrowser" };
const LEADS_BACK: MemberModel = { borrowed: true, inert: true };

function partOfBrowser(inert: readonly string[], members: TypeModel["members"]): TypeModel {
  return { ...CLOSABLE, leak: "if-released", inert: [...AFTER_CLOSING, ...inert], members };
}

export const puppeteer: Model = {
  name: "puppeteer",
  from: ["puppeteer-core", "puppeteer"],
  types: {
    PuppeteerNode: { members: { launch: CREATES, connect: CONNECTS } },
    RemoteBrowser: { ...CLOSABLE, leak: "if-released", resource: ["disconnect", ...CLOSERS] },
    Browser: {
      ...CLOSABLE,
      inert: [...AFTER_CLOSING, "process", "disconnect"],
      members: {
        ...each(["newPage", "createBrowserContext"], OPENS),
        ...each(["pages", "defaultBrowserContext"], PART),
        ...each(["disconnect", "wsEndpoint", "process"], { keeps: ["this"] }),
      },
    },
    BrowserContext: partOfBrowser([], { newPage: OPENS, pages: PART, browser: LEADS_BACK }),
    Page: partOfBrowser(["url"], each(["browser", "browserContext"], LEADS_BACK)),
  },
  functions: { launch: CREATES },
};

export const playwright: Model = {
  name: "playwright",
  from: ["playwright-core"],
  types: {
    BrowserType: {
      members: {
        launch: CREATES,
        ...each(["connect", "connectOverCDP"], CONNECTS),
        launchPersistentContext: { ...CREATES, as: "PersistentContext" },
      },
    },
    PersistentContext: CLOSABLE,
    RemoteBrowser: { ...CLOSABLE, leak: "if-released" },
    Browser: {
      ...CLOSABLE,
      inert: [...AFTER_CLOSING, "version", "browserType"],
      members: { ...each(["newPage", "newContext"], OPENS), contexts: PART },
    },
    BrowserContext: partOfBrowser([], { newPage: OPENS, pages: PART, browser: LEADS_BACK }),
    Page: partOfBrowser(["url", "video", "viewportSize"], { context: LEADS_BACK }),
  },
};
