import { existsSync, readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import tenure from "tenure/eslint";
import { describe, expect, it } from "vitest";
import { marksIn, testSources } from "./support/fixtures.js";

const pages = ["README.md", ...readdirSync("docs", { recursive: true }).map((name) => `docs/${name}`)].filter(
  (page) => page.endsWith(".md") && existsSync(page),
);
const FENCE = /^( *)```(\w*).*\n([^]*?)^\1```$/gm;
/** A block with a title is one file of a project, which test/cli/adopting.test.ts builds. */
const TITLED = /^ *```\w+ title=/;

const read = (page) => readFileSync(page, "utf8");
const proseOf = (page) => read(page).replace(FENCE, "");

/** The TypeScript blocks of a page, each named for the page and the line on which it starts. */
function examplesOf(page) {
  const text = read(page);
  return [...text.matchAll(FENCE)]
    .filter(([block, , language]) => ["ts", "tsx", "typescript"].includes(language) && !TITLED.test(block))
    .map((block) => {
      const line = text.slice(0, block.index).split("\n").length;
      return [`${page}-${line}.${block[2] === "tsx" ? "tsx" : "ts"}`, block[3]];
    });
}

/** The anchors that GitHub gives a page's headings. */
function anchorsOf(page) {
  return [...proseOf(page).matchAll(/^#+ (.*)$/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, "")
      .replaceAll(" ", "-"),
  );
}

describe("the examples compile, and get the reports that they mark", () => {
  testSources(Object.fromEntries(pages.flatMap(examplesOf)));
});

it.each(Object.keys(tenure.rules))("%s has a page with an incorrect and a correct example", (rule) => {
  const marks = examplesOf(`docs/rules/${rule}.md`).map(([, code]) => marksIn(code).map((mark) => mark.rule));
  expect(marks).toContainEqual(expect.arrayContaining([rule]));
  expect(marks).toContainEqual([]);
});

it.each(pages)("the relative links of %s resolve", (page) => {
  const links = [
    ...proseOf(page)
      .replace(/`[^`\n]*`/g, "")
      .matchAll(/\]\((?![a-z]+:)([^)\s]+)\)/g),
  ].map(([, link]) => link);
  const broken = links.filter((link) => {
    const [file, anchor] = link.split("#");
    const target = file ? path.join(path.dirname(page), file) : page;
    return !existsSync(target) || (anchor && target.endsWith(".md") && !anchorsOf(target).includes(anchor));
  });
  expect(broken).toEqual([]);
});

it("has a README", () => {
  expect(pages).toContain("README.md");
});
