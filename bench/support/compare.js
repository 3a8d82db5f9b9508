// Times rival implementations of one job in the same process, and prints ratios beside their targets.
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";

/** CPU time in milliseconds, which other processes disturb less than they do the clock. */
export function cpuTime() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

/** The heap that a full collection leaves. */
export function liveMegabytes() {
  setFlagsFromString("--expose-gc");
  runInNewContext("gc")();
  return process.memoryUsage().heapUsed / 2 ** 20;
}

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  const middle = sorted.length >> 1;
  return sorted.length % 2 ? sorted[middle] : (sorted[middle - 1] + sorted[middle]) / 2;
}

/**
 * Runs each contender once a round, in an order that rotates, and returns its milliseconds in each round, by name.
 * A contender is a function, possibly async, that does a whole batch of work: aim at 10 ms or more.
 * With `collect`, and `--expose-gc`, each batch starts after a full collection.
 */
async function sample(contenders, { rounds = 11, warmUp = 2, clock = cpuTime, collect = true } = {}) {
  const names = Object.keys(contenders);
  const samples = new Map(names.map((name) => [name, []]));
  for (let round = 0; round < warmUp + rounds; round++) {
    for (let turn = 0; turn < names.length; turn++) {
      const name = names[(round + turn) % names.length];
      if (collect) globalThis.gc?.();
      const start = clock();
      await contenders[name]();
      if (round >= warmUp) samples.get(name).push(clock() - start);
    }
  }
  return samples;
}

function medians(samples) {
  return Object.fromEntries([...samples].map(([name, times]) => [name, median(times)]));
}

/** As `sample`, but gives each contender's median. */
export async function measure(contenders, options) {
  return medians(await sample(contenders, options));
}

/** Prints a ratio beside the most that it may be, and returns whether it met that target. */
export function reportRatio(label, ratio, target) {
  const met = target === undefined || ratio <= target;
  const verdict = target === undefined ? "" : ` (target: at most ${target}, ${met ? "met" : "MISSED"})`;
  console.log(`  ${label}: ${ratio.toFixed(2)}${verdict}`);
  return met;
}

/**
 * Measures the contenders and reports the time of `subject` over that of the fastest other one.
 * The ratio is the median over the rounds, each compared within itself, because a machine's speed drifts.
 * With `operations`, the size of a batch, times are printed per operation.
 */
export async function compare(
  title,
  contenders,
  { subject = "tenure", target, operations, ...options } = {},
) {
  const samples = await sample(contenders, options);
  const times = medians(samples);
  const ranked = Object.entries(times).sort(([, a], [, b]) => a - b);
  const width = Math.max(...ranked.map(([name]) => name.length));
  console.log(title);
  for (const [name, time] of ranked) {
    const shown = operations ? `${((time * 1e6) / operations).toFixed(1)} ns/op` : `${time.toFixed(1)} ms`;
    console.log(`  ${name.padEnd(width)}  ${shown.padStart(14)}`);
  }
  const [peer] = ranked.find(([name]) => name !== subject);
  const ratio = median(samples.get(subject).map((time, round) => time / samples.get(peer)[round]));
  return { times, ratio, met: reportRatio(`${subject} / ${peer}`, ratio, target) };
}
