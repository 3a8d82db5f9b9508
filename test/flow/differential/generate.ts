// Writes small programs that mostly follow an idiom of correct code, with slips. One statement stands on each line.
import { Expressions, type Scope, type Variable } from "./expressions.js";

const MAX_DEPTH = 3;
const ENDS_BLOCK = /^(return|throw|break|continue)\b/;

/** A function named `run`, with two boolean parameters. */
export function generate(seed: string) {
  return new Generator(seed).program();
}

class Generator extends Expressions {
  private readonly header: "function" | "async function" | "function*";
  private budget: number;
  private names = 0;

  constructor(seed: string) {
    super(seed);
    this.header = this.random.pick(["function", "function", "async function", "async function", "function*"]);
    this.budget = 3 + this.random.below(14);
  }

  program() {
    const scope = { handles: [], flags: ["p", "q"], mutableFlags: [], jumps: [], depth: 0, inFinally: false };
    const body = this.acquisition(scope);
    while (this.budget > 0 && !ENDS_BLOCK.test(body.at(-1))) body.push(...this.statement(scope));
    return braced(`${this.header} run(p: boolean, q: boolean)`, body).join("\n");
  }

  private name(prefix: string) {
    return `${prefix}${++this.names}`;
  }

  private statements(scope: Scope) {
    const lines = this.statement(scope);
    while (this.budget > 0 && this.random.chance(0.5)) lines.push(...this.statement(scope));
    return lines;
  }

  private block(outer: Scope, changes: Partial<Scope> = {}, exitChance = 0.25) {
    const scope = { ...outer, depth: outer.depth + 1, ...changes };
    const lines = this.statements(scope);
    return this.random.chance(exitChance) ? [...lines, ...this.exit(scope)] : lines;
  }

  /** May add variables to `scope`. */
  private statement(scope: Scope): string[] {
    const nests = Number(--this.budget > 0 && scope.depth < MAX_DEPTH);
    const hasHandles = Math.sign(scope.handles.length);
    return this.oneOf<string[]>(
      [4 * hasHandles, () => [`${this.guarded(scope, (name) => this.use(name))};`]],
      [1 * hasHandles, () => [`${this.guarded(scope, (name) => this.release(name))};`]],
      [1 * hasHandles, () => this.alias(scope)],
      [2 * Math.sign(scope.handles.filter((each) => each.isMutable).length), () => this.reassignment(scope)],
      [2, () => [this.wayOut()]],
      [0.7, () => this.flag(scope)],
      [1, () => braced(`if (${this.condition(scope)})`, this.exit(scope))],
      [2.5 * nests, () => this.acquisition(scope)],
      [2.5 * nests, () => this.branch(scope)],
      [2 * nests, () => this.attempt(scope)],
      [1 * nests, () => this.switchStatement(scope)],
      [
        0.5 * nests,
        () =>
          this.labelled("block", (label) =>
            braced("", this.block(scope, { jumps: [...scope.jumps, `break ${label};`] })),
          ),
      ],
      // The oracle cannot see how a `finally` was entered, so it could not tell when a loop in one repeats itself.
      [scope.inFinally ? 0 : 2 * nests, () => this.loop(scope)],
    );
  }

  private wayOut() {
    const own = { function: "mayThrow();", "async function": "await mayReject();", "function*": "yield;" };
    return this.random.chance(0.7) ? own[this.header] : "mayThrow();";
  }

  private acquisition(scope: Scope): string[] {
    const type = this.random.pick(["Owned", "Owned", "Arc", "Arc", "Vault"]);
    const isHandle = Number(type !== "Vault");
    const [name, annotation] = isHandle ? [this.name("h"), `${type}<number>`] : [this.name("vault"), type];
    const value = this.fresh(scope, type);
    const maybe = `${this.test(scope)} ? ${value} : undefined`;
    const [declaration, traits] = this.oneOf<[string, Partial<Variable>]>(
      [4, () => [`const ${name} = ${value};`, {}]],
      [2 * isHandle, () => [`using ${name} = ${value};`, { isScoped: true }]],
      [0.5 * isHandle, () => [`using ${name} = ${maybe};`, { isScoped: true, isOptional: true }]],
      [1, () => [`const ${name} = ${maybe};`, { isOptional: true }]],
      [1.5, () => [`let ${name}: ${annotation} = ${value};`, { isMutable: true }]],
      [
        1.5,
        () => [
          `let ${name}: ${annotation} | undefined${this.random.pick(["", ` = ${maybe}`])};`,
          { isMutable: true, isOptional: true },
        ],
      ],
    );
    const variable = { name, type, ...traits };
    const inner = { ...scope, handles: [...scope.handles, variable] };
    if (variable.isScoped || this.random.chance(0.15)) scope.handles = inner.handles;
    return [declaration, ...(variable.isScoped ? this.statements(scope) : this.lifetime(inner, variable))];
  }

  /** Statements that use a variable, and one of the usual ways to release it. */
  private lifetime(scope: Scope, variable: Variable) {
    const release = `${this.ifPresent(variable, (name) => this.release(name))};`;
    const flag = this.random.pick(scope.flags);
    const done = this.name("done");
    return this.oneOf(
      [3, () => [...this.statements(scope), release]],
      [4, () => joined(braced("try", this.block(scope)), braced("finally", [release]))],
      [
        1,
        () => [
          ...joined(braced("try", this.block(scope)), braced("catch (error)", [release, "throw error;"])),
          release,
        ],
      ],
      [
        1,
        () => [
          ...braced(`if (${flag})`, [release]),
          ...braced(`if (!${flag})`, [...this.block(scope), release]),
        ],
      ],
      [
        1,
        () => [
          `let ${done} = false;`,
          ...joined(
            braced("try", [...this.block(scope, {}, 0), `${done} = true;`, release]),
            braced("finally", braced(`if (!${done})`, [release])),
          ),
        ],
      ],
      [
        0.7,
        () => [
          ...this.statements(scope),
          ...braced(`if (!${flag})`, [release]),
          ...braced(`if (${flag})`, [`return ${variable.name};`]),
        ],
      ],
    );
  }

  private alias(scope: Scope) {
    const original = this.random.pick(scope.handles);
    const other = this.random.pick(scope.handles.filter((each) => each.type === original.type));
    const name = this.name(original.type === "Vault" ? "vaultAlias" : "alias");
    const isEither = other !== original && this.random.chance(0.5);
    const sources = isEither ? [original, other] : [original];
    const value = isEither ? `${this.test(scope)} ? ${original.name} : ${other.name}` : original.name;
    const isScoped = sources.some((each) => each.isScoped);
    const isOptional = sources.some((each) => each.isOptional);
    scope.handles = [...scope.handles, { name, type: original.type, isScoped, isOptional }];
    return [`const ${name} = ${value};`];
  }

  private reassignment(scope: Scope) {
    const target = this.random.pick(scope.handles.filter((each) => each.isMutable));
    const { name, type, isOptional = false } = target;
    const others = scope.handles.filter(
      (each) => each !== target && each.type === type && !each.isScoped && (isOptional || !each.isOptional),
    );
    const release = this.random.chance(0.75)
      ? [`${this.ifPresent(target, (each) => this.release(each))};`]
      : [];
    return this.oneOf(
      [3, () => [...release, `${name} = ${this.fresh(scope, type)};`]],
      [Math.sign(others.length), () => [...release, `${name} = ${this.random.pick(others).name};`]],
      [2 * Number(isOptional), () => [...release, `${name} = undefined;`]],
      [2 * Number(isOptional), () => [`${name} ??= ${this.fresh(scope, type)};`]],
    );
  }

  private flag(scope: Scope) {
    const constant = this.random.pick(["true", "false"]);
    if (scope.mutableFlags.length > 0) return [`${this.random.pick(scope.mutableFlags)} = ${constant};`];
    const name = this.name("flag");
    scope.flags = [...scope.flags, name];
    if (this.random.chance(0.5)) return [`const ${name} = choose();`];
    scope.mutableFlags = [name];
    return [`let ${name} = ${constant};`];
  }

  private exit(scope: Scope) {
    const variable = scope.handles.at(-1);
    return this.oneOf(
      [2, () => ["return;"]],
      [2, () => ['throw new Error("thrown");']],
      [6 * Math.sign(scope.jumps.length), () => [this.random.pick(scope.jumps)]],
      [
        variable && variable.type !== "Vault" ? 1 : 0,
        () => [`return ${variable.name}${variable.isOptional ? "?" : ""}.move();`],
      ],
      [variable && !variable.isScoped ? 1 : 0, () => [`return ${variable.name};`]],
    );
  }

  private branch(scope: Scope) {
    const first = braced(`if (${this.condition(scope)})`, this.block(scope));
    return this.random.chance(0.5) ? first : joined(first, braced("else", this.block(scope)));
  }

  private attempt(scope: Scope) {
    const [hasCatch, hasFinally] = this.random.pick([
      [true, false],
      [false, true],
      [true, true],
    ]);
    const body = this.block(scope);
    return joined(
      braced("try", this.random.chance(0.6) ? [this.wayOut(), ...body] : body),
      ...(hasCatch ? [braced("catch", this.block(scope))] : []),
      ...(hasFinally ? [braced("finally", this.block(scope, { inFinally: true }, 0.1))] : []),
    );
  }

  private switchStatement(scope: Scope) {
    const heads = this.random
      .shuffled(["case 0:", "case 1:", "case 2:", "default:"])
      .slice(this.random.below(3));
    const clauses = heads.flatMap((head) => {
      const body = this.block(scope, { jumps: [...scope.jumps, "break;"] });
      return braced(
        head,
        ENDS_BLOCK.test(body.at(-1)) || this.random.chance(0.4) ? body : [...body, "break;"],
      );
    });
    return braced("switch (pick())", clauses);
  }

  /** Every loop ends when `choose()` is false. */
  private loop(scope: Scope) {
    return this.labelled("loop", (label) => {
      const jumps = [...scope.jumps, "break;", "continue;", `break ${label};`, `continue ${label};`];
      const body = this.block(scope, { jumps });
      return this.oneOf(
        [2, () => braced("while (choose())", body)],
        [1, () => braced(`for (; ${this.test(scope)} && choose(); )`, body)],
        [1, () => braced("for (;;)", [...braced("if (!choose())", ["break;"]), ...body])],
        [1, () => [...braced("do", body).slice(0, -1), "} while (choose());"]],
      );
    });
  }

  private labelled(prefix: string, make: (label: string) => string[]) {
    const label = this.name(prefix);
    const [head, ...rest] = make(label);
    return [rest.some((line) => line.endsWith(` ${label};`)) ? `${label}: ${head}` : head, ...rest];
  }
}

function braced(head: string, body: string[]) {
  return [`${head} {`.trim(), ...body.map((line) => `  ${line}`), "}"];
}

/** Joins blocks as in `} else {`. */
function joined(...blocks: string[][]) {
  return blocks.reduce((all, [head, ...rest]) => [...all.slice(0, -1), `} ${head}`, ...rest]);
}
