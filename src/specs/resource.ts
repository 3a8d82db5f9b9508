// What the engine knows about a kind of resource. Tags, models and inference all answer in this form.
import { cached } from "../base/collections.js";
import type { Evidence } from "./evidence.js";
import type { TypeModel } from "./model.js";
import type { Terms } from "./terms.js";

export interface Resource {
  /** Equal for resources that behave alike, whatever their evidence. */
  readonly id: number;
  /** The methods after which an instance is dead, the preferred one first. */
  readonly release: readonly string[];
  /** The functions that release their argument, as `free(pointer)` does. */
  readonly freedBy?: readonly string[];
  /** The releases that must not be made of a dead instance. */
  readonly harmful: readonly string[];
  /** Methods that look like a release. They end the duty to release, and nothing else is assumed. */
  readonly settle: readonly string[];
  /** Members that may be used on a dead instance. */
  readonly inert: readonly string[];
  /** If it is given, only these members may not. */
  readonly needs?: readonly string[];
  readonly starts?: Starts;
  readonly leak: NonNullable<TypeModel["leak"]>;
  /** A tag or a model describes it, so its authors mean instances to be owned. */
  readonly declared: boolean;
  /** It is one of the runtime's handles. */
  readonly isHandle?: boolean;
  readonly terms: Terms;
  readonly evidence: Evidence;
}

/** For an object that comes to hold something only after it is made. */
export interface Starts {
  /** The methods after which it holds something. */
  readonly methods: readonly string[];
  /** One of them that fails leaves nothing behind. */
  readonly isUndoneOnFailure: boolean;
  /** They also bring it back after its release. */
  readonly isRestartable: boolean;
}

const BEHAVIOUR = [
  "release",
  "freedBy",
  "harmful",
  "settle",
  "inert",
  "needs",
  "starts",
  "leak",
  "declared",
  "isHandle",
  "terms",
] as const;

const ids = new Map<string, number>();

/** The resource with this behaviour. A plain copy of another would share its id. */
export function resourceOf(spec: Omit<Resource, "id">): Resource {
  const behaviour = BEHAVIOUR.map((key) => [key, spec[key]] as const);
  const id = cached(ids, JSON.stringify([behaviour, spec.evidence.kind]), () => ids.size);
  // Every resource has every field, since V8 is quicker with objects of one shape.
  return { ...(Object.fromEntries(behaviour) as typeof spec), id, evidence: spec.evidence };
}

export function variantOf(resource: Resource, changes: Partial<Omit<Resource, "id">>): Resource {
  return resourceOf({ ...resource, ...changes });
}

/** Whether a use of this member, or of the value as a whole, may need the resource to be alive. */
export function mayNeed({ needs }: Resource, member?: string): boolean {
  return needs === undefined || (member !== undefined && needs.includes(member));
}

/** Stands for a value whose type says nothing, and which only a contract can kill. */
export const PLAIN_VALUE = resourceOf({
  release: [],
  harmful: [],
  settle: [],
  inert: ["detached"],
  leak: "never",
  declared: false,
  terms: {},
  evidence: { kind: "model" },
});
