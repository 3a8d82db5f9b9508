// The disposables of VS Code's extension API and of the Monaco editor.
//
// - Most are meant to last as long as the extension or the page, or go with the object that made them. So they leak
//   only if another path disposes them, or if a class keeps one and forgets it. A second `dispose()` is harmless.
// - Editors, providers and their like are registered globally, so an effect has to dispose those that it makes. A
//   subscription ends with its emitter.
// - A text model, an output channel and a webview panel throw once they are disposed. The others fall silent.
import type { MemberModel, Model } from "../model.js";
import { each, optional } from "./entries.js";

const DISPOSABLE = optional(["dispose"]);
const REGISTERS: MemberModel = { owned: true, as: "Registration" };
const SUBSCRIBES: MemberModel = { owned: true, as: "Subscription", repeats: ["0"] };
const DISPOSABLES = { Registration: { ...DISPOSABLE, lasting: true }, Subscription: DISPOSABLE };

const VSCODE_MAKERS = [
  "createDiagnosticCollection",
  "createFileSystemWatcher",
  "createInputBox",
  "createQuickPick",
  "createStatusBarItem",
  "createTextEditorDecorationType",
  "createTreeView",
  "registerCodeActionsProvider",
  "registerCommand",
  "registerTextEditorCommand",
];

const PROVIDERS = [
  "CodeLens",
  "Color",
  "CompletionItem",
  "Definition",
  "DocumentFormattingEdit",
  "DocumentSymbol",
  "FoldingRange",
  "Hover",
  "InlayHints",
  "Reference",
  "Rename",
  "SignatureHelp",
].map((feature) => `register${feature}Provider`);

export const vscode: Model = {
  name: "vscode",
  from: ["vscode"],
  types: {
    ...DISPOSABLES,
    Disposable: { members: { from: { keeps: ["0"], owned: true, as: "Registration" } } },
    // With a third argument, the subscription is put into that list.
    Event: { members: { "()": { repeats: ["0"], cases: [{ without: ["2"], then: SUBSCRIBES }] } } },
    OutputChannel: { ...DISPOSABLE, inert: ["name"] },
    WebviewPanel: { ...DISPOSABLE, inert: ["onDidDispose", "onDidChangeViewState", "options"] },
  },
  functions: {
    ...each([...VSCODE_MAKERS, ...PROVIDERS], REGISTERS),
    ...each(["createOutputChannel", "createWebviewPanel"], { owned: true }),
  },
};

export const monaco: Model = {
  name: "monaco-editor",
  from: ["monaco-editor", "monaco-editor-core"],
  types: {
    ...DISPOSABLES,
    IEvent: { members: { "()": SUBSCRIBES } },
    ITextModel: { ...DISPOSABLE, inert: ["id", "uri", "isDisposed"] },
  },
  functions: {
    ...each(
      [
        "create",
        "createDiffEditor",
        ...PROVIDERS,
        "registerCodeActionProvider",
        "registerInlineCompletionsProvider",
      ],
      REGISTERS,
    ),
    createModel: { owned: true },
  },
};
