import { createHash } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import tenure from "../../rules/index.js";
import { urlInPackage } from "../../rules/support/manifest.js";
import type { FileResult, Place } from "../report.js";
import { relativePath, toJson } from "../terminal.js";

/** SARIF 2.1.0, with paths relative to `cwd`. */
export function formatSarif(results: readonly FileResult[], cwd: string): string {
  const rules = Object.entries(tenure.rules).map(([name, { meta }]) => ({
    id: `tenure/${name}`,
    shortDescription: { text: meta?.docs?.description ?? name },
    ...helpFor(name),
  }));
  const fingerprintOf = fingerprints(cwd);
  const failures = results.flatMap(({ filePath, failure }) =>
    failure
      ? {
          level: "error",
          message: textOf(failure.message),
          locations: [{ physicalLocation: fileOf(cwd, filePath) }],
        }
      : [],
  );
  const run = {
    tool: { driver: { name: "Tenure", version: tenure.meta.version, rules } },
    invocations: [{ executionSuccessful: failures.length === 0, toolExecutionNotifications: failures }],
    originalUriBaseIds: { "%SRCROOT%": { uri: pathToFileURL(cwd + path.sep).href } },
    columnKind: "utf16CodeUnits",
    results: results
      .flatMap(({ reports }) => reports)
      .map(({ ruleId, messageId, message, place, related }) => ({
        ruleId,
        ruleIndex: rules.findIndex(({ id }) => id === ruleId),
        level: "error",
        message: textOf(message),
        locations: [locationOf(cwd, place)],
        partialFingerprints: { "tenure/v1": fingerprintOf(`${ruleId} ${messageId}`, place) },
        relatedLocations: related.map((other, index) => ({ id: index + 1, ...locationOf(cwd, other) })),
      })),
  };
  return toJson({ $schema: "https://json.schemastore.org/sarif-2.1.0.json", version: "2.1.0", runs: [run] });
}

/** From the rule's page in the installed package, without its header and with its links as plain text. */
function helpFor(rule: string): object {
  const url = new URL(urlInPackage(`docs/rules/${rule}.md`));
  // Some installers strip packages of their Markdown.
  if (!existsSync(url)) return {};
  const page =
    readFileSync(url, "utf8")
      .replaceAll("\r\n", "\n")
      .split("<!-- end auto-generated rule header -->")
      .at(-1) ?? "";
  const markdown = page
    .replace(/^<!--.*-->\n/gm, "")
    .replace(/\[([^[\]]+)\]\([\w./-]*(?:\.md|#)[\w#-]*\)/g, "$1")
    .replace(/\/\/~ .*/g, "// Reported.")
    .trim();
  const [summary = ""] = markdown.split("\n\n");
  return { fullDescription: { text: summary.replaceAll("\n", " ") }, help: { text: markdown, markdown } };
}

/**
 * Names a report by its kind, its file, the code on its line, and how many alike come before it. The name stays the
 * same when lines move or are indented anew, and on another machine.
 */
function fingerprints(cwd: string): (kind: string, place: Place) => string {
  const seen = new Map<string, number>();
  return (kind, { filePath, source }) => {
    const key = [kind, relativePath(cwd, filePath), source.replace(/\s/g, "")].join("\n");
    seen.set(key, (seen.get(key) ?? 0) + 1);
    return `${createHash("sha256").update(key).digest("hex").slice(0, 32)}:${seen.get(key)}`;
  };
}

function locationOf(cwd: string, { filePath, line, column, endLine, endColumn, label }: Place): object {
  return {
    physicalLocation: {
      ...fileOf(cwd, filePath),
      region: { startLine: line, startColumn: column, endLine, endColumn },
    },
    message: label === undefined ? undefined : textOf(label),
  };
}

function fileOf(cwd: string, filePath: string): object {
  const uri = relativePath(cwd, filePath).split("/").map(encodeURIComponent).join("/");
  return { artifactLocation: { uri, uriBaseId: "%SRCROOT%" } };
}

/** In SARIF, `[text](target)` is a link. */
function textOf(message: string): object {
  return { text: message.replace(/\[([^[\]]*)\](?=\()/g, "\\[$1\\]") };
}
