import type { Rule } from "eslint";
import type ts from "typescript";
import type { Finding } from "../../src/base/finding.js";
import type { Alignment } from "./alignment.js";
import { withWrittenNames } from "./components.js";
import { lintedFileOf, WHY_NO_TYPES } from "./linted-file.js";
import { urlInPackage } from "./manifest.js";
import { NOTICES, notify, notifyOfError } from "./notices.js";
import { withLineEndsOf } from "./positions.js";

/** The linted file, as a rule sees it. */
export interface Subject<Options> {
  readonly program: ts.Program;
  readonly file: ts.SourceFile;
  /** The rule's options, with the defaults filled in. */
  readonly options: Options;
  /** The value of `settings.tenure`. */
  readonly settings: unknown;
}

export interface RuleDefinition<Options> {
  readonly name: string;
  readonly meta: Rule.RuleMetaData & { readonly messages: Readonly<Record<string, string>> };
  /** The findings to choose from. The rule reports those whose `kind` is one of its message ids. */
  readonly find: (subject: Subject<Options>) => Iterable<Finding>;
}

/** The key in ESLint's `settings` of an `Observer`, to which labels and related places are not lost. */
export const OBSERVER = "tenure/internal-observer";
export type Observer = (ruleId: string, finding: Finding) => void;

type Finder = (subject: Subject<unknown>) => Iterable<Finding>;

const finders = new WeakMap<Rule.RuleModule, Finder>();

/** What a rule reports in a file, without ESLint. The options that are left out take their defaults. */
export function findingsOf(rule: Rule.RuleModule, subject: Subject<unknown>): Iterable<Finding> {
  return finders.get(rule)?.(subject) ?? [];
}

/** Makes an ESLint rule out of its metadata and a source of findings. */
export function defineRule<Options = undefined>(definition: RuleDefinition<Options>): Rule.RuleModule {
  const { name, meta, find } = definition;
  const url = urlInPackage(`docs/rules/${name}.md`);
  const rule: Rule.RuleModule = {
    meta: { schema: [], ...meta, docs: { url, ...meta.docs }, messages: { ...meta.messages, ...NOTICES } },
    create: (context) => ({
      Program(): void {
        try {
          const linted = lintedFileOf(context);
          if (linted === "not code") return;
          if (typeof linted === "string") return notify(context, "needsTypes", WHY_NO_TYPES[linted]);
          const { alignment, ...given } = linted;
          const subject = { ...given, options: context.options[0] as unknown };
          for (const finding of findingsOf(rule, subject)) report(context, finding, alignment);
        } catch (error) {
          notifyOfError(context, error);
        }
      },
    }),
  };
  finders.set(rule, function* (subject) {
    // ESLint fills in `defaultOptions` only from 9.15 on.
    const options = { ...(meta.defaultOptions?.[0] as object), ...(subject.options as Options) };
    for (const finding of find({ ...subject, options })) {
      if (Object.hasOwn(meta.messages, finding.kind)) yield withComponentNames(finding);
    }
  });
  return rule;
}

function withComponentNames(finding: Finding): Finding {
  const entries = Object.entries(finding.data ?? {}).map(
    ([key, text]) => [key, withWrittenNames(text)] as const,
  );
  return finding.data ? { ...finding, data: Object.fromEntries(entries) } : finding;
}

function report(context: Rule.RuleContext, finding: Finding, alignment: Alignment): void {
  const { sourceCode } = context;
  const range = alignment.shown(finding.span.start, finding.span.end);
  if (!range) return;
  context.report({
    messageId: finding.kind,
    data: finding.data,
    loc: { start: sourceCode.getLocFromIndex(range[0]), end: sourceCode.getLocFromIndex(range[1]) },
    suggest: finding.cures?.flatMap(({ kind, edits }) => {
      const fixes = edits.flatMap(({ start, end, text }) => {
        const range = alignment.exact(start, end);
        return range ? { range, text: withLineEndsOf(sourceCode.text, text) } : [];
      });
      // A cure that would change the parser's own code is not offered, not even in part.
      return fixes.length === edits.length ? { messageId: kind, data: finding.data, fix: () => fixes } : [];
    }),
  });
  (context.settings[OBSERVER] as Observer | undefined)?.(context.id, finding);
}
