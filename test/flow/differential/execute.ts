// Runs a program against the real runtime, once for every sequence of choices that leads anywhere new.
// An execution stops at a statement that an earlier one reached in the same state, so loops need no bound.
// A use of a dead handle is recorded once for that handle, and the execution goes on as if it had worked.
import { transformSync } from "esbuild";
import { Arc, Owned, TenureError } from "tenure";
import ts from "typescript";
import { findAll, lineAt } from "../../../bench/support/syntax.js";
import { Handle } from "../../../runtime/ownership/handle.js";
import { hooks } from "../../../runtime/ownership/hooks.js";
import * as helpers from "./helpers.js";

export interface Truth {
  /** The lines at which some execution touches a dead handle that it had not yet misused. */
  uses: Set<number>;
  /** The lines that make a handle which some execution neither releases nor returns. */
  leaks: Set<number>;
  /** Whether a dead handle is returned, which may count as a use or as an escape. */
  isMoot: boolean;
}

type Probe = (line: number, variables: unknown[], isWholeState: boolean, returned?: Handle) => void;

const MAX_EXECUTIONS = 100_000;
const { tape, choose } = helpers;

export async function execute(code: string): Promise<Truth> {
  const truth = { uses: new Set<number>(), leaks: new Set<number>(), isMoot: false };
  const seen = new Set<string>();
  const load = compile(code);
  const pending: boolean[][] = [[]];
  for (let count = 0; pending.length > 0; count++) {
    if (count > MAX_EXECUTIONS) throw new Error(`This program has too many executions:\n${code}`);
    const prefix = pending.pop();
    const used = await executeOnce(load, prefix, { truth, seen });
    for (let length = prefix.length; length < used; length++) {
      pending.push([...prefix, ...Array(length - prefix.length).fill(false), true]);
    }
  }
  return truth;
}

/** Returns how many choices were made before the execution ended or stopped. */
async function executeOnce(load, prefix: boolean[], { truth, seen }) {
  Object.assign(tape, { choices: prefix, position: 0 });
  const live = new Map<Handle, number>();
  const misused = new Set<Handle>();
  let line = 0;
  // The program would catch an error, so a stopped execution runs on to its end, unheeded.
  let stoppedAt: number | undefined;

  const probe: Probe = (at, given, isWholeState, result) => {
    const [variables, returned] = [given.map(handleOf), handleOf(result)];
    if (stoppedAt !== undefined) return;
    line = at;
    if (returned?.isLive === false && !misused.has(returned)) truth.isMoot = true;
    if (!isWholeState || tape.position < prefix.length) return;
    const lost = [
      ...new Set([...live].filter(([handle]) => !variables.includes(handle)).map(([, made]) => made)),
    ];
    const values = variables.map((each) =>
      each instanceof Handle ? [variables.indexOf(each), live.get(each), misused.has(each)] : each,
    );
    const state = JSON.stringify([at, values, lost.sort()]);
    if (seen.has(state)) stoppedAt = tape.position;
    seen.add(state);
  };
  const onMisuse = (handle: Handle) => {
    if (stoppedAt === undefined && !misused.has(handle)) truth.uses.add(line);
    misused.add(handle);
  };
  hooks.handles = {
    made(handle) {
      live.set(handle, line);
      surviveMisuse(handle, onMisuse);
    },
    ended: (handle) => live.delete(handle),
    explain: () => "",
    owns() {},
  };

  let result;
  try {
    result = handleOf(await drive(load(probe)(choose(), choose())));
  } catch (error) {
    if (stoppedAt === undefined && !/^(thrown|rejected)$/.test(error.message)) throw error;
  } finally {
    hooks.handles = undefined;
  }
  if (stoppedAt !== undefined) return stoppedAt;
  if (result !== undefined && !live.delete(result) && !misused.has(result)) truth.isMoot = true;
  for (const made of live.values()) truth.leaks.add(made);
  return tape.position;
}

const handleOf = (value) => (value instanceof helpers.Vault ? value.handle : value);

/** Where the runtime refuses an operation on this handle, tells of it and runs it on a live stand-in. */
function surviveMisuse(handle: Handle, onMisuse: (handle: Handle) => void) {
  const prototype = Object.getPrototypeOf(handle);
  const attempt = (operation: (target: Handle) => unknown) => {
    try {
      return operation(handle);
    } catch (error) {
      if (!(error instanceof TenureError && error.code.startsWith("ERR_USE_AFTER_"))) throw error;
      onMisuse(handle);
      using standIn = handle instanceof Arc ? helpers.makeArc() : helpers.makeOwned();
      return operation(standIn);
    }
  };
  Object.defineProperty(handle, "value", {
    get: () => attempt((target) => Reflect.get(prototype, "value", target)),
  });
  for (const name of ["release", "move", "clone"]) {
    handle[name] = () => attempt((target) => prototype[name].call(target));
  }
}

/** At each `yield` the consumer may go on, give up, or throw. */
function drive(result) {
  if (!result?.next) return result;
  let step = result.next();
  while (!step.done) {
    step = !choose()
      ? result.next()
      : choose()
        ? result.return(undefined)
        : result.throw(new Error("thrown"));
  }
  return step.value;
}

function compile(code: string) {
  const names = { Arc, Owned, ...helpers };
  const script = transformSync(instrument(code), { loader: "ts", target: "node20" }).code;
  const make = new Function(...Object.keys(names), "probe", `${script}\nreturn run;`);
  return (probe: Probe) => make(...Object.values(names), probe);
}

/** Puts a probe before each statement. In a `finally`, the variables are not the whole state. */
function instrument(code: string) {
  const file = ts.createSourceFile("program.ts", code, ts.ScriptTarget.Latest, true);
  const isFinally = (node) => node.parent?.finallyBlock === node;
  return findAll(file, (node) => ts.isBlock(node.parent)).reduceRight((text, statement) => {
    const variables = variablesBefore(statement).join(", ");
    const returned = /^return (\w+);/.exec(statement.getText())?.[1];
    const probe = `probe(${lineAt(statement)}, [${variables}], ${!ts.findAncestor(statement, isFinally)}, ${returned}); `;
    return text.slice(0, statement.getStart()) + probe + text.slice(statement.getStart());
  }, code);
}

function variablesBefore(node: ts.Node): string[] {
  const { parent } = node;
  if (ts.isFunctionDeclaration(parent)) return parent.parameters.map(({ name }) => name.getText());
  const declared = (ts.isBlock(parent) ? parent.statements : [])
    .filter((statement) => ts.isVariableStatement(statement) && statement.end <= node.pos)
    .flatMap((statement) => statement.declarationList.declarations.map(({ name }) => name.getText()));
  return [...variablesBefore(parent), ...declared];
}
