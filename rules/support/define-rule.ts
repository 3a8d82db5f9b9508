import type { Rule } from "eslint";
import type ts from "typescript";
import type { Finding } from "../../src/base/finding.js";
import { urlInPackage } from "./manifest.js";
import { isUntypedByDesign, NOTICES, notify, notifyOfError } from "./notices.js";
import { locationOf, offsetOf } from "./positions.js";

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

/**
 * The key in ESLint's `settings` of an `Observer`. ESLint's messages have no room for labels and related
 * places, so the `tenure` command gets them this way.
 */
export const OBSERVER = "tenure/internal-observer";
export type Observer = (ruleId: string, finding: Finding) => void;

interface ParserServices {
  readonly program?: ts.Program | null;
  readonly esTreeNodeToTSNodeMap?: { get(node: unknown): ts.SourceFile };
}

/** Makes an ESLint rule out of its metadata and a source of findings. */
export function defineRule<Options = undefined>(definition: RuleDefinition<Options>): Rule.RuleModule {
  const { name, meta, find } = definition;
  const url = urlInPackage(`docs/rules/${name}.md`);
  return {
    meta: { schema: [], ...meta, docs: { url, ...meta.docs }, messages: { ...meta.messages, ...NOTICES } },
    create: (context) => ({
      Program(node): void {
        const services = context.sourceCode.parserServices as ParserServices | undefined;
        const program = services?.program;
        const file = services?.esTreeNodeToTSNodeMap?.get(node);
        try {
          if (!program || !file) {
            if (!isUntypedByDesign(context.filename)) notify(context, "needsTypes");
            return;
          }
          // ESLint fills in `defaultOptions` only from 9.15 on.
          const options = { ...(meta.defaultOptions?.[0] as object), ...(context.options[0] as Options) };
          for (const finding of find({ program, file, options, settings: context.settings.tenure })) {
            if (Object.hasOwn(meta.messages, finding.kind)) report(context, finding);
          }
        } catch (error) {
          notifyOfError(context, error);
        }
      },
    }),
  };
}

function report(context: Rule.RuleContext, finding: Finding): void {
  const { file } = finding.span;
  context.report({
    messageId: finding.kind,
    data: finding.data,
    loc: locationOf(finding.span),
    suggest: finding.cures?.map((cure) => ({
      messageId: cure.kind,
      data: finding.data,
      fix: () =>
        cure.edits.map(({ start, end, text }) => ({
          range: [offsetOf(file, start), offsetOf(file, end)],
          text: file.text.includes("\r\n") ? text.replace(/\r?\n/g, "\r\n") : text,
        })),
    })),
  });
  (context.settings[OBSERVER] as Observer | undefined)?.(context.id, finding);
}
