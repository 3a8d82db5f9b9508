import type * as Ast from "typescript-7/ast";
import { copyProperty, type List, Node } from "./nodes.js";
import { ast } from "./package.js";
import { readFile } from "./system.js";

const DECLARATIONS = /\.d\.(?:[cm]?ts|[^./]+\.ts)$/;

/** A file whose tree is fetched only when it is read. Most of a program is declarations of which few are needed. */
export class SourceFile extends Node {
  override readonly kind = ast.SyntaxKind.SourceFile;
  override readonly pos = 0;
  override readonly parent = undefined as unknown as Node;
  readonly isDeclarationFile: boolean;
  readonly languageVersion = ast.ScriptTarget.Latest;
  readonly #fetch: () => Ast.SourceFile;
  #remote?: Ast.SourceFile;
  #text?: string;
  #statements?: List;
  #endOfFileToken?: Node;

  constructor(
    readonly fileName: string,
    fetch: () => Ast.SourceFile,
    text?: string,
  ) {
    super();
    this.#fetch = fetch;
    this.#text = text;
    this.isDeclarationFile = DECLARATIONS.test(fileName);
  }

  // @ts-expect-error -- Other nodes hold this in a field.
  override get remote(): Ast.SourceFile {
    if (!this.#remote) {
      this.#remote = this.#fetch();
      // Positions count in the compiler's text, even if the file has changed since.
      this.#text = undefined;
    }
    return this.#remote;
  }

  // @ts-expect-error -- The same.
  override get flags(): Ast.NodeFlags {
    return this.remote.flags;
  }

  // @ts-expect-error -- The same.
  override get end(): number {
    return this.remote.end;
  }

  /** Declarations are often only searched for a word, for which the disk is much quicker than the compiler. */
  get text(): string {
    if (this.#text === undefined && this.isDeclarationFile && !this.#remote)
      this.#text = readFile(this.fileName);
    return (this.#text ??= this.remote.text);
  }

  get statements(): List {
    return (this.#statements ??= copyProperty(this, "statements") as List);
  }

  get endOfFileToken(): Node {
    return (this.#endOfFileToken ??= copyProperty(this, "endOfFileToken") as Node);
  }

  get languageVariant(): Ast.LanguageVariant {
    return this.remote.languageVariant;
  }

  get externalModuleIndicator(): unknown {
    return this.remote.externalModuleIndicator;
  }

  getLineStarts(): readonly number[] {
    return this.remote.getLineStarts();
  }

  getLineAndCharacterOfPosition(position: number): Ast.LineAndCharacter {
    return this.remote.getLineAndCharacterOfPosition(position);
  }

  getPositionOfLineAndCharacter(line: number, character: number): number {
    return this.remote.getPositionOfLineAndCharacter(line, character);
  }

  /** The position of the line's break. */
  getLineEndOfPosition(position: number): number {
    const next = this.getLineStarts()[this.getLineAndCharacterOfPosition(position).line + 1];
    if (next === undefined) return this.end;
    return this.text.startsWith("\r\n", next - 2) ? next - 2 : next - 1;
  }
}
