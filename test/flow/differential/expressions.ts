import { seeded } from "../../../bench/support/random.js";

type Type = "Owned" | "Arc" | "Vault";

/** Variables are named by their kind. */
const isVault = (name: string) => /^vault/i.test(name);

export interface Variable {
  name: string;
  type: Type;
  isOptional?: boolean;
  isMutable?: boolean;
  /** It dies with its block. To let it out is `no-escape`'s matter, so programs do not. */
  isScoped?: boolean;
}

export interface Scope {
  handles: Variable[];
  flags: string[];
  mutableFlags: string[];
  /** The `break` and `continue` statements that are legal here. */
  jumps: string[];
  depth: number;
  inFinally: boolean;
}

type Choice<T> = [weight: number, make: () => T];

/** Writes the expressions of a generated program. */
export class Expressions {
  protected readonly random: ReturnType<typeof seeded>;

  constructor(seed: string) {
    this.random = seeded(seed);
  }

  protected oneOf<T>(...choices: Choice<T>[]): T {
    return this.random.weighted(choices)();
  }

  private clerk() {
    return `clerks.${this.random.pick(["day", "night"])}`;
  }

  protected use(name: string) {
    if (isVault(name)) return this.random.pick([`${name}.look()`, `${this.clerk()}.audit(${name})`]);
    return this.random.pick([
      `note(${name}.value)`,
      `note(${name}.value)`,
      `look(${name})`,
      `${this.clerk()}.look(${name})`,
      `lookThenThrow(${name})`,
    ]);
  }

  protected release(name: string) {
    if (isVault(name)) return this.random.pick([`${name}.close()`, `${this.clerk()}.shut(${name})`]);
    const helper = this.random.pick(["drop", `${this.clerk()}.drop`, "lookThenDrop", "dropInFinally"]);
    return this.random.chance(0.7) ? `${name}.release()` : `${helper}(${name})`;
  }

  /** An action on a variable in scope, perhaps behind a short circuit. */
  protected guarded(scope: Scope, action: (name: string) => string) {
    const text = this.ifPresent(this.random.pick(scope.handles), action);
    return this.oneOf(
      [6, () => text],
      [1, () => `${this.test(scope)} ${this.random.pick(["&&", "||"])} (${text})`],
      [0.5, () => `${this.test(scope)} ? ${text} : mayThrow()`],
    );
  }

  protected ifPresent({ name, isOptional }: Variable, action: (name: string) => string) {
    const text = action(name);
    if (!isOptional) return text;
    const chains = text.includes(`${name}.`) && this.random.chance(0.7);
    return chains ? text.replace(`${name}.`, `${name}?.`) : `${name} && ${text}`;
  }

  protected test(scope: Scope) {
    const optional = scope.handles.filter((each) => each.isOptional);
    const nullChecks = (name: string) => [name, `!${name}`, `${name} !== undefined`, `${name} == null`];
    return this.oneOf(
      [3, () => "choose()"],
      [3, () => this.random.pick(["", "!"]) + this.random.pick(scope.flags)],
      [2 * Math.sign(optional.length), () => this.random.pick(nullChecks(this.random.pick(optional).name))],
    );
  }

  protected condition(scope: Scope) {
    const first = this.test(scope);
    return this.random.chance(0.8) ? first : `${first} ${this.random.pick(["&&", "||"])} ${this.test(scope)}`;
  }

  protected fresh(scope: Scope, type: Type) {
    if (type === "Vault") return this.random.pick(["new Vault()", "makeVault()"]);
    const sources = scope.handles.filter((each) => each.type === type && !each.isOptional);
    const from = () => this.random.pick(sources).name;
    return this.oneOf(
      [3, () => `${type}.of(1, note)`],
      [2, () => `make${type}()`],
      [Number(type === "Owned"), () => `${this.clerk()}.make()`],
      [Math.sign(sources.length), () => `${from()}.move()`],
      [type === "Arc" ? 5 * Math.sign(sources.length) : 0, () => `${from()}.clone()`],
    );
  }
}
