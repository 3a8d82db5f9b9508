// Shows reports as a reader meets them, for snapshots: the message, then each place with carets and its label.
import { expect } from "vitest";
import plugin from "../../rules/index.js";
import { OBSERVER } from "../../rules/support/define-rule.js";
import { NOTICES } from "../../rules/support/notices.js";
import { lintFile } from "../../bench/support/typed-lint.js";
import type { Project } from "./project.js";

function frame({ file, start, end }, mark, label = "") {
  const { line, character } = file.getLineAndCharacterOfPosition(start);
  const text = file.text.split("\n")[line];
  const width = Math.min(end - start, text.length - character);
  const source = text.replace(/ *\/\/~.*/, "");
  return `${String(line + 1).padStart(4)} | ${source}\n     | ${" ".repeat(character)}${mark.repeat(width)} ${label}`.trimEnd();
}

/** The reports of one rule in some files. Asserts that they use every message that the rule has. */
export function framesOf(project: Project, rule: string, names = project.names, options: object[] = []) {
  const used = new Set(Object.keys(NOTICES));
  const frames = names.flatMap((name) => {
    const findings = [];
    const config = {
      plugins: { tenure: plugin },
      rules: { [`tenure/${rule}`]: ["error" as const, ...options] },
      settings: { [OBSERVER]: (_, finding) => findings.push(finding) },
    };
    const messages = lintFile(project.program, project.pathOf(name), [config]);
    findings.sort((a, b) => a.span.start - b.span.start);
    return messages.map(({ messageId, message, suggestions = [] }, index) => {
      const { span, label, related = [] } = findings[index];
      for (const id of [messageId, ...suggestions.map((each) => each.messageId)]) used.add(id);
      return [
        `${name} ${messageId}: ${message}`,
        frame(span, "^", label),
        ...related.map((place) => frame(place.span, "-", place.label)),
        ...suggestions.map(({ desc }) => `     = ${desc}`),
      ].join("\n");
    });
  });
  const unused = Object.keys(plugin.rules[rule].meta.messages).filter((id) => !used.has(id));
  expect(unused, "messages that no example shows").toEqual([]);
  return `${frames.join("\n\n")}\n`;
}
