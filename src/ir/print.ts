// Prints a routine's operations, one to a line, for snapshots and for whoever is looking into a verdict.
import { cached } from "../base/collections.js";
import type { Constant, Test } from "./conditions.js";
import type { Block, Item, Label, Op } from "./graph.js";
import { ANY_ELEMENT } from "./place.js";
import type { Slot, Variable } from "./slots.js";

export function printBlock(body: Block): string {
  return new Printer().lines(body, "").join("\n");
}

class Printer {
  readonly #labels = new Map<Label, string>();
  readonly #temporaries = new Map<Variable, string>();

  lines(item: Item, indent: string): string[] {
    const nested = (title: string, { items }: Block): string[] => [
      `${indent}${title}`,
      ...items.flatMap((inner) => this.lines(inner, `${indent}  `)),
    ];
    switch (item.kind) {
      case "label":
        return [`${indent}${this.#target(item)}:`];
      case "block":
        return item.repeats ? nested("loop", item) : item.items.flatMap((inner) => this.lines(inner, indent));
      case "catch":
        return [...nested("try", item.body), ...nested("catch", item.handler)];
      case "finally":
        return [...nested("try", item.body), ...nested("finally", item.finalizer)];
      default:
        return [indent + this.#op(item)];
    }
  }

  #op(op: Op): string {
    const to = op.to ? `${this.#slot(op.to)} = ` : "";
    const waits = "awaited" in op && op.awaited ? "await " : "";
    switch (op.kind) {
      case "copy":
        return to + this.#value(op);
      case "member":
        return `${to}${this.#slot(op.from)}.${op.key ?? ANY_ELEMENT}`;
      case "store":
        return `${this.#slot(op.object)}.${op.key} = ${this.#value(op)}`;
      case "spread":
        return `${this.#slot(op.into)} += ...${waits}${this.#slot(op.from)}`;
      case "next":
        return `${to}${waits}next ${this.#slot(op.from)}, or go to ${this.#target(op.target)}`;
      case "call": {
        const callee = op.receiver
          ? `${this.#slot(op.receiver)}.${op.name ?? "?"}`
          : (op.name ?? this.#slot(op.callee));
        return `${to}${waits}${callee}(${op.args.map((slot) => this.#slot(slot)).join(", ")})`;
      }
      case "await":
      case "expose":
      case "dispose":
        return `${to}${waits}${op.kind} ${this.#slot(op.from)}`;
      case "test":
        return `${op.when ? "if" : "unless"} ${this.#test(op.test)} go to ${this.#target(op.target)}`;
      case "jump":
        return typeof op.target === "string" ? op.target : `go to ${this.#target(op.target)}`;
      default:
        return op.kind;
    }
  }

  #test(test: Test | undefined): string {
    if (!test) return "?";
    const { kind, place, operator, other, value } = test;
    const operand = other ? this.#slot(other) : value === undefined ? [] : JSON.stringify(value);
    return [this.#slot(place), operator ?? kind, operand].flat().join(" ");
  }

  #value({ from, constant }: { readonly from?: Slot; readonly constant?: Constant }): string {
    return from || !constant ? this.#slot(from) : (JSON.stringify(constant.value) ?? "undefined");
  }

  #slot(slot: Slot | undefined): string {
    if (!slot) return "?";
    const { variable, keys } = slot;
    const { size } = this.#temporaries;
    const name =
      variable.kind === "temporary"
        ? cached(this.#temporaries, variable, () => `%${size}`)
        : variable.kind === "result"
          ? "result"
          : variable.name;
    return [name, ...keys].join(".");
  }

  #target(label: Label): string {
    return cached(this.#labels, label, () => `L${this.#labels.size}`);
  }
}
