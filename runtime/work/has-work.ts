import { secondCopyHint } from "../ownership/arguments.js";
import { TenureError } from "../ownership/error.js";
import { checkInteger, invalid } from "./errors.js";
import type { Job } from "./job.js";
import { Work, WorkControl, type WorkField } from "./work.js";
import { declareWorkSlot, type WorkLayout, type WorkSlotDeclaration } from "./work-layout.js";

interface Declaration {
  readonly id: number;
  readonly field: string;
  /** Such as `Device.flush`. */
  readonly name: string;
}

/** The declarations made for a class, under its prototype, or for a layout. */
const declared = new WeakMap<object, Declaration[]>();
/** The declarations made for the subclasses of a class, which one that it gets later must not clash with. */
const declaredBelow = new WeakMap<object, Declaration[]>();

/**
 * Declares that the class's `field` holds its `Work` with this `id`, which is 0 by default.
 * Subclasses inherit the declaration.
 * @intrinsic implHasWork
 */
export function implHasWork<T extends object, const Id extends number = 0>(
  container: { readonly prototype: T },
  declaration: { readonly id?: Id; readonly field: NoInfer<WorkField<T, Id>> },
): void;
/**
 * Declares that the C layout's `field`, at `offset`, is its work slot with this `id`.
 * @intrinsic implHasWork
 */
export function implHasWork<Field extends string, Binding>(
  layout: WorkLayout<Field, Binding>,
  declaration: WorkSlotDeclaration<NoInfer<Field>>,
): Binding;
export function implHasWork(
  target: object,
  options: { id?: number; field: string; offset?: number },
): unknown {
  const isLayout = Object(target) === target && declareWorkSlot in target;
  const key: unknown = isLayout ? target : typeof target === "function" ? target.prototype : undefined;
  if (typeof key !== "object" || key === null)
    throw invalid("The container", "a class or a C layout", target);
  if (Object(options) !== options) throw invalid("The declaration", "`{ id, field }`", options);
  const { id = 0, field, offset } = options;
  checkInteger("A work id", id, 0);
  if (typeof field !== "string") throw invalid("The field", "a field's name", field);

  const declaration = { id, field, name: `${nameOf(target)}.${field}` };
  const ancestors = isLayout ? [] : ancestorsOf(key);
  checkUnique(
    declaration,
    [key, ...ancestors].flatMap((owner) => declared.get(owner) ?? []),
  );
  checkUnique(declaration, declaredBelow.get(key) ?? []);
  let binding: unknown;
  if (isLayout)
    binding = (target as WorkLayout<string, unknown>)[declareWorkSlot]({
      id,
      field,
      offset: offset as number,
    });
  else checkClassField(key, declaration, offset);

  record(declared, key, declaration);
  for (const ancestor of ancestors) record(declaredBelow, ancestor, declaration);
  return binding;
}

function checkUnique({ id, field, name }: Declaration, others: readonly Declaration[]): void {
  for (const other of others) {
    if (other.id === id) throw invalidWork(`${name} cannot have the work id ${id}, which ${other.name} has.`);
    if (other.field === field)
      throw invalidWork(`${other.name} is already declared, with the id ${other.id}.`);
  }
}

/** Fields exist only on instances, so the rest is checked when one is enqueued. */
function checkClassField(prototype: object, { field, name }: Declaration, offset: unknown): void {
  if (offset !== undefined) throw invalidWork(`${name} has no offset, as its container is not a C layout.`);
  if (field.startsWith("#")) throw invalidWork(`${name} has a private name, which no queue can reach.`);
  if (field in prototype) throw invalidWork(`${name} is a method or an accessor, and not a field.`);
}

function record(table: WeakMap<object, Declaration[]>, key: object, declaration: Declaration): void {
  table.set(key, [...(table.get(key) ?? []), declaration]);
}

/** Leaves out the root, `Object.prototype`, whose records would never be freed. */
function ancestorsOf(object: object): object[] {
  const parent = Object.getPrototypeOf(object) as object | null;
  return parent === null || Object.getPrototypeOf(parent) === null ? [] : [parent, ...ancestorsOf(parent)];
}

/**
 * The job behind `container`'s work with this id. Throws if the declaration turns out to be wrong.
 * @internal
 */
export function findJob(container: unknown, id: number): Job {
  if (typeof container !== "object" || container === null) {
    throw invalid("The handle's value", "an object with a Work field", container);
  }
  const { field, name } = findDeclaration(container, id);
  const work = (container as Record<string, unknown>)[field];
  if (!(work instanceof Work)) {
    throw invalidWork(
      `${name} is declared as work ${id}, but ${field in container ? "is not a Work" : "does not exist"}.${secondCopyHint(work, Work)}`,
    );
  }
  const job = WorkControl.jobOf(work);
  if (job.container === undefined) {
    job.container = container;
    job.field = name;
  } else if (job.container !== container || job.field !== name) {
    throw invalidWork(
      `${name} holds a Work that already serves another object or field. Each needs its own.`,
    );
  }
  return job;
}

function findDeclaration(container: object, id: number): Declaration {
  for (let owner = Object.getPrototypeOf(container) as object | null; owner !== null;) {
    const own = declared.get(owner);
    if (own !== undefined) for (const declaration of own) if (declaration.id === id) return declaration;
    owner = Object.getPrototypeOf(owner) as object | null;
  }
  checkInteger("A work id", id, 0);
  const ids = ancestorsOf(container).flatMap((owner) => declared.get(owner)?.map((d) => d.id) ?? []);
  const cure = ids.length > 0 ? `Its ids are ${ids.join(", ")}.` : "Declare its Work field with implHasWork.";
  throw invalidWork(`${nameOf(container.constructor)} declares no work with the id ${id}. ${cure}`);
}

function nameOf(target: object | undefined): string {
  return (target as { name?: string } | undefined)?.name || "(anonymous)";
}

function invalidWork(message: string): TenureError {
  return new TenureError("ERR_INVALID_WORK", message);
}
