import { Arc } from "../ownership/arc.js";
import { invalidArgument } from "../ownership/arguments.js";
import { TenureError } from "../ownership/error.js";
import type { RefCountOps } from "../ownership/ref-counted.js";
import { liveSignalOf, type WaitOptions } from "../sync/abort.js";
import { implHasWork } from "../work/has-work.js";
import { Work } from "../work/work.js";
import { WorkQueue } from "../work/work-queue.js";
import type { CType } from "./ctype.js";
import { checkPointer, dataOf, hex, type LinearMemory, toAddress, windowOf } from "./linear-memory.js";
import { containerAddress } from "./offsets.js";
import { Region } from "./region.js";

/** @internal */
export interface SlotBinding {
  readonly memory: LinearMemory;
  readonly layout: CType;
  readonly field: string;
  readonly offset: number;
  readonly run: (region: Region, container: number) => unknown;
  readonly counting: RefCountOps<number> | undefined;
}

/** Stands for a slot on the queues, from when it is enqueued until it is idle again. */
class BusySlot {
  readonly work = new Work<BusySlot>((slot) => slot.value.start());
  /** The handles that queues hold: one for a pending run, and one for a run in progress. */
  handles = 0;
  #pending: (() => unknown) | undefined;
  readonly #memory: LinearMemory;
  readonly #address: number;

  constructor(memory: LinearMemory, address: number) {
    this.#memory = memory;
    this.#address = address;
  }

  get pending(): (() => unknown) | undefined {
    return this.#pending;
  }

  set pending(run: (() => unknown) | undefined) {
    this.#pending = run;
    dataOf(this.#memory).setUint32(this.#address, run ? 1 : 0, true);
  }

  /** The slot is not written after this, because the run may free its container. */
  start(): unknown {
    const run = this.pending;
    this.pending = undefined;
    return run?.();
  }
}
implHasWork(BusySlot, { field: "work" });

/** Kept for each memory, so that no second binding can queue a slot twice. */
const busySlots = new WeakMap<LinearMemory, Map<number, BusySlot>>();

/** The work behind one slot field of a layout, in one memory. Each method takes a pointer to a slot. */
export class SlotWork {
  readonly #binding: SlotBinding;
  readonly #busy: Map<number, BusySlot>;

  /** @internal */
  constructor(binding: SlotBinding) {
    windowOf(binding.memory);
    this.#binding = binding;
    this.#busy = busySlots.get(binding.memory) ?? new Map<number, BusySlot>();
    busySlots.set(binding.memory, this.#busy);
  }

  /**
   * Queues a run for the slot's container. Returns false if one was already pending.
   * @unsafe `slot` must point to this field of a live container. Without `counting`, the container must not be
   * freed before its run has started or was cancelled, nor while the run uses it.
   * @uses queue
   */
  enqueue(queue: WorkQueue, slot: number): boolean {
    return this.#enqueue(queue, slot, 0);
  }

  /**
   * As `enqueue`, but the work joins the queue after `delay` milliseconds.
   * @unsafe As for `enqueue`: `slot` must point to this field of a container that outlives the run.
   * @uses queue
   */
  enqueueDelayed(queue: WorkQueue, slot: number, delay: number): boolean {
    return this.#enqueue(queue, slot, delay);
  }

  /** Takes a pending run off its queue. Returns whether there was one. */
  cancel(slot: number): boolean {
    return this.#find(slot)?.work.cancel() ?? false;
  }

  /** Cancels, and waits for a run in progress, after which the container may be freed. */
  async cancelAndWait(slot: number, options?: WaitOptions): Promise<boolean> {
    liveSignalOf(options);
    return (await this.#find(slot)?.work.cancelAndWait(options)) ?? false;
  }

  #find(slot: number): BusySlot | undefined {
    return this.#busy.get(toAddress(slot, "the work slot"));
  }

  #enqueue(queue: WorkQueue, pointer: number, delay: number): boolean {
    if (!(queue instanceof WorkQueue)) throw invalidArgument("a WorkQueue", queue, WorkQueue);
    const { memory, layout, field, offset, run, counting } = this.#binding;
    const container = checkPointer(
      memory,
      containerAddress(pointer, layout, field, offset),
      layout,
      layout.name,
    );
    const address = container + offset;
    const region = new Region(memory);
    const start = (): unknown => run(region, container);

    counting?.incRef(container);
    const slot = this.#busy.get(address) ?? new BusySlot(memory, address);
    this.#busy.set(address, slot);
    slot.handles++;
    // The queue releases this when it refuses the work, when the work is cancelled, or when the run has settled.
    using handle = Arc.of(slot, () => {
      if (slot.pending === start) slot.pending = undefined;
      if (--slot.handles === 0) this.#busy.delete(address);
      region.end(
        () =>
          new TenureError(
            "ERR_USE_AFTER_RELEASE",
            `The ${layout.name} at ${hex(container)} was lent to a run that has ended.`,
          ),
      );
      counting?.decRef(container);
    });
    const queued = queue.enqueueDelayed(handle, delay);
    if (queued) slot.pending = start;
    return queued;
  }
}
