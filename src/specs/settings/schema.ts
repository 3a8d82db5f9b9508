// The JSON schema of `settings.tenure`. A test writes it to docs/settings.schema.json.
import type { AcquireModel, CaseModel, MemberModel, Model, TypeModel } from "../model.js";

/** The part of JSON Schema (draft 7) that is used here. */
export interface Schema {
  readonly $ref?: string;
  readonly description?: string;
  readonly type?: JsonType | readonly JsonType[];
  readonly enum?: readonly string[];
  readonly pattern?: string;
  readonly items?: Schema;
  readonly minItems?: number;
  readonly required?: readonly string[];
  readonly properties?: Readonly<Record<string, Schema>>;
  readonly propertyNames?: Schema;
  readonly additionalProperties?: Schema | false;
  /** For each key, the keys that must stand beside it. */
  readonly dependencies?: Readonly<Record<string, readonly string[]>>;
}

export type JsonType = "object" | "array" | "string" | "boolean";

// JSON Schema's patterns have no Unicode classes, so a name is whatever has no ASCII punctuation or space.
const NAME = "[^\\x00-\\x22%-@\\[-^`{-\\x7f][^\\x00-\\x22#%-/:-@\\[-^`{-\\x7f]*";
const STEP = `(?:${NAME}|\\d+|\\*)`;
const SYMBOL = "\\[(?:dispose|asyncDispose|asyncIterator)\\]";

/** A string of a certain form. The description finishes the sentence "It must be…". */
function text(pattern: string, description: string): Schema {
  return { type: "string", pattern: `^(?:${pattern})$`, description };
}

function ref(name: string, description?: string): Schema {
  return { $ref: `#/definitions/${name}`, ...(description && { description }) };
}

function flag(description: string): Schema {
  return { type: "boolean", description };
}

function list(item: string, description: string): Schema {
  return { type: "array", items: ref(item), description };
}

function table(key: string, value: Schema, description: string): Schema {
  return { type: "object", propertyNames: ref(key), additionalProperties: value, description };
}

/** Takes every key of `Form`, so that the schema cannot fall behind the types. */
function record<Form>(properties: Record<keyof Form, Schema>, more: Schema = {}): Schema {
  return { type: "object", properties, additionalProperties: false, ...more };
}

const subject = text(
  `(?:${NAME}|\\d+)(?:\\.${STEP})*`,
  'a subject: "this", a parameter\'s name, its position or "last", then any property names or "*", joined by dots',
);
const path = text(`${STEP}(?:\\.${STEP})*`, "a path of property names or positions, joined by dots");
const CONSTANT: Schema = { type: ["string", "boolean"] };

const acquire = record<AcquireModel>(
  {
    lock: ref("subject", "The lock."),
    named: flag("The subject is a constant string that names the lock."),
    key: ref("subject", "The key, if the lock is one for each key."),
    shared: flag("It is a read lock."),
    try: flag("It does not wait."),
    sharedIf: table("subject", CONSTANT, "It is a read lock if the subject is this constant."),
    tryIf: table("subject", CONSTANT, "It does not wait if one of the subjects is its constant."),
    brief: flag("The lock is given back before the call settles."),
    chained: flag("The lock is the object at which the chain of calls starts."),
    unless: list("name", "A chain with a call of one of these names takes no lock."),
    unlessGiven: ref("subject", "It takes no lock if this is given."),
    sole: ref("name", "What makes such pools. If the program makes only one, every call is on that."),
    subclass: ref("subject", "Gives the lock's subclass."),
    context: ref("subject", "The wound/wait context through which the lock is taken."),
  },
  { required: ["lock"], dependencies: { unless: ["chained"] } },
);

const memberCase = record<CaseModel>(
  {
    madeBy: ref(
      "name",
      "The function or class that made the receiver. The other conditions are about that call.",
    ),
    given: ref("subject", "It is written, and is no falsy constant."),
    without: list("subject", "They are seen to be left out."),
    callback: ref("subject", "It is a function."),
    is: table("subject", CONSTANT, "One of the subjects is its constant."),
    iterated: flag("A for await loop, or an awaited call that ends it, reads the result to its end."),
    within: { enum: ["async", "cleansUp"], description: "The kind of function in which the call stands." },
    discarded: flag("The result is not used."),
    programCalls: ref("name", "The program calls a function of this name somewhere."),
    then: ref("member", "The entry that holds where all the conditions do."),
  },
  { required: ["then"] },
);

const member = record<MemberModel>(
  {
    consumes: list("subject", "Dead after the call."),
    transfers: list("subject", "Dead after the call because it was transferred, whatever its type."),
    ends: list("subject", "Released, which is harmless any number of times and leaves it usable."),
    keeps: list("subject", "Stored: the caller need not release it, and may still use it."),
    keepsIf: table("subject", CONSTANT, "It keeps only if one of the subjects is its constant."),
    evicts: list("subject", "Stored, and dropped some day with no release."),
    uses: list("subject", "Only borrowed for the call."),
    copies: list("subject", "Copied, which a pinned value must not be."),
    invalidates: list("subject", "What was borrowed from it is stale after the call."),
    idempotent: flag("The release that this member performs is harmless on a released value."),
    final: flag("After the release that this member performs, any other is harmless."),
    inert: flag("May be used after release, or be given released values."),
    snapshots: flag("It takes what it needs before it returns, so its promise does not need its operands."),
    invokes: ref("name", "It only looks at its arguments, but calls this method of those that have it."),
    opens: flag("It opens its receiver, which holds nothing if that fails."),
    strict: flag("Only under strict: its result must always be released, or what it invalidates is stale."),
    owned: ref("flagOrPath", "The caller owns the result, or the part of it at this path."),
    as: ref("name", "The entry of this model's types that describes the owned result."),
    endsWith: ref("subject", "The owned result is released with it."),
    borrowed: ref("flagOrSubject", "The caller does not own the result. It lives as long as the subject."),
    aliases: ref("subject", "The result is the same resource as this subject."),
    aliasesIf: list("name", "The result is an alias only if the subject's type has one of these names."),
    aliasesAt: ref("path", "The alias is the part of the result at this path."),
    pinned: flag("The result must stay in place."),
    calls: list("subject", "Callbacks that run, and are waited for, before the call returns or settles."),
    lends: list("subject", "As calls, and the callback's arguments are valid only until it ends."),
    gives: list("subject", "Callbacks that own the resources that they are given."),
    takesResultOf: list("subject", "Callbacks whose result the callee releases."),
    cleansUp: list("subject", "Callbacks that return a function, which must release what they acquired."),
    defers: list("subject", "Callbacks that run once, later."),
    repeats: list("subject", "Callbacks that run later, any number of times."),
    throws: flag("True if it is known to throw, false if it neither throws nor rejects."),
    exits: flag("Ends the process."),
    begins: ref("subject", "Begins a transaction on it."),
    commits: ref("subject", "Commits its transaction, or commits it if it is one."),
    rollsBack: ref("subject", "Rolls back its transaction, or rolls it back if it is one."),
    sql: ref("subject", "SQL that the receiver runs, which may begin, commit or roll back."),
    enters: ref("subject", "Puts it in the state."),
    leaves: ref("subject", "Takes it out of the state."),
    state: ref("name", "The entry of this model's types that describes the state."),
    per: list("subject", "There is one state for each spelling of these arguments."),
    acquires: ref("acquire", "Takes a lock."),
    releases: ref("subject", "Unlocks this lock."),
    requires: list("subject", "Locks that must be held."),
    excludes: list("subject", "Locks that must not be held."),
    unlocks: ref("subject", "The guard whose lock is not held while the callback runs."),
    waits: ref("subject", "The guard whose lock a condition wait gives up while it sleeps."),
    outcome: flag("The result of the wait must not be ignored."),
    sleeps: flag("Blocks the thread."),
    backsOff: flag("May throw a back-off error."),
    retries: ref("subject", "The callback that runs again after a back-off error."),
    cases: list(
      "case",
      "Entries that take the place of this one at some calls. The first that applies wins.",
    ),
  },
  {
    dependencies: {
      enters: ["state"],
      leaves: ["state"],
      aliasesAt: ["aliases"],
      aliasesIf: ["aliases"],
      endsWith: ["owned"],
      outcome: ["waits"],
      keepsIf: ["keeps"],
    },
  },
);

const type = record<TypeModel>({
  has: { ...list("name", "Matches every declared type that has all these members."), minItems: 1 },
  resource: list("releaser", "The methods that release an instance."),
  idempotent: flag("A second release is harmless."),
  leak: { enum: ["always", "if-released", "never"], description: "When a missing release is a leak." },
  inert: list("nameOrAll", "Members that may be used after release."),
  advice: { type: "string", description: "How to release an instance, as a message says it." },
  empty: flag("A new instance holds nothing until it is used."),
  longLived: flag("Code that runs only once need not release it."),
  lasting: flag("It never ends by itself, so a cleansUp callback has to release it."),
  heldByBorrows: flag("To hand on something that is borrowed from it hands it on too."),
  sourceFlag: ref("name", "A property of the object that gave it, which is true until it is released."),
  lock: { enum: ["mutex", "pool", "classed", "spin", "counting"], description: "Instances are locks." },
  consumedVia: ref("name", "The method that the JavaScript calls on arguments that it takes by value."),
  elementsConsumedVia: ref(
    "name",
    "The function that the JavaScript gives the lists that it takes by value.",
  ),
  members: table("memberName", ref("member"), "Methods and properties, static ones too."),
});

const model = record<Model>(
  {
    name: text("\\S.*", "a name that is not blank"),
    from: { ...list("source", "Where the declarations are. Without it, names match anywhere."), minItems: 1 },
    types: table("name", ref("type"), "Classes, interfaces and type aliases."),
    functions: table("nameOrAll", ref("member"), "Functions that are not members of a type."),
  },
  { required: ["name"] },
);

export const definitions: Readonly<Record<string, Schema>> = {
  model,
  type,
  member,
  case: memberCase,
  acquire,
  subject,
  path,
  nameOrAll: text(`${NAME}|\\*`, 'a bare name, with no namespace, type arguments or parentheses, or "*"'),
  flagOrSubject: { ...subject, type: ["boolean", "string"] },
  flagOrPath: { ...path, type: ["boolean", "string"] },
  name: text(NAME, "a bare name, with no namespace, type arguments or parentheses"),
  memberName: text(
    `(?!constructor$)${NAME}|${SYMBOL}|\\*|\\(\\)`,
    'a member\'s name, "new", "()", "[dispose]", "[asyncDispose]", "[asyncIterator]" or "*"',
  ),
  releaser: text(`${NAME}|${SYMBOL}|\\(\\)`, 'a method\'s name, or "()" for a call of the value itself'),
  source: text(
    "[^\\s*\\\\][^*\\\\]*",
    'a package, a module, "lib" or the end of a path, with "/" and no "*"',
  ),
};

export const settingsSchema: Schema = record<{ $schema: string; models: Model[] }>({
  $schema: { type: "string" },
  models: list("model", "Models of your own types and of libraries that Tenure does not know."),
});
