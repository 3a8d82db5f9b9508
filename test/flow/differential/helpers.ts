// What generated programs call. This text is both run and analysed, so it has no tags.
import { Arc, Owned } from "tenure";

export type Handle = Owned<number> | Arc<number>;

/** The choices of one execution. Past its end every choice is `false`. */
export const tape = { choices: [] as boolean[], position: 0, total: 0 };

export function choose(): boolean {
  return tape.choices[tape.position++] === true;
}

/** From 0 to 3. */
export function pick(): number {
  return (tape.choices[tape.position++] ? 2 : 0) + (tape.choices[tape.position++] ? 1 : 0);
}

export function note(value: number | undefined): void {
  tape.total += value ?? 0;
}

export function mayThrow(): void {
  if (choose()) throw new Error("thrown");
}

export async function mayReject(): Promise<void> {
  if (choose()) throw new Error("rejected");
}

export function makeOwned(): Owned<number> {
  return Owned.of(1, note);
}

export function makeArc(): Arc<number> {
  const shared = Arc.of(1, note);
  return shared;
}

export function look(handle: Handle): void {
  note(handle.value);
}

export function lookThenThrow(handle: Handle): void {
  look(handle);
  mayThrow();
}

export function drop(handle: Handle): void {
  handle.release();
}

export function lookThenDrop(handle: Handle): void {
  look(handle);
  drop(handle);
}

export function dropInFinally(handle: Handle): void {
  try {
    lookThenThrow(handle);
  } finally {
    handle.release();
  }
}

/** A class with an owning field, and nothing but its code to show that. */
export class Vault {
  readonly handle = makeOwned();

  look(): void {
    note(this.handle.value);
  }

  close(): void {
    if (this.handle.isLive) this.handle.release();
  }
}

export function makeVault(): Vault {
  return new Vault();
}

export interface Clerk {
  make(): Owned<number>;
  look(handle: Handle): void;
  drop(handle: Handle): void;
  audit(vault: Vault): void;
  shut(vault: Vault): void;
}

class DayClerk implements Clerk {
  make(): Owned<number> {
    return makeOwned();
  }
  look(handle: Handle): void {
    note(handle.value);
  }
  drop(handle: Handle): void {
    handle.release();
  }
  audit(vault: Vault): void {
    vault.look();
  }
  shut(vault: Vault): void {
    vault.close();
  }
}

class NightClerk implements Clerk {
  make(): Owned<number> {
    return Owned.of(2, note);
  }
  look(handle: Handle): void {
    look(handle);
  }
  drop(handle: Handle): void {
    lookThenDrop(handle);
  }
  audit(vault: Vault): void {
    vault.look();
    vault.look();
  }
  shut(vault: Vault): void {
    vault.close();
    vault.close();
  }
}

export const clerks: Record<"day" | "night", Clerk> = { day: new DayClerk(), night: new NightClerk() };
