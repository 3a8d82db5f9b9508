import { Arc, Devres, DevresGroup, Owned, Pin } from "tenure";
import { afterEach, describe, expect, test, vi } from "vitest";
import { coded, settle, thrownBy } from "../sync/support.js";

afterEach(() => void vi.restoreAllMocks());

const failure = new Error("reset");
const failing = () => Promise.reject(failure);

test.each([
  ["Devres.of on an unbound group", "ERR_REVOKED", (unbound) => Devres.of(unbound, {}, failing)],
  ["using", "ERR_ASYNC_RELEASE", () => Owned.of({}, failing)[Symbol.dispose]()],
  [
    "a failed Pin.init",
    "ERR_INVALID_ARGUMENT",
    () => Pin.init((scope) => [scope.own({}, failing), scope.own({})]),
  ],
])(
  "a release that fails after %s has thrown is logged, and is no unhandled rejection",
  async (_name, code, call) => {
    const logged = vi.spyOn(console, "error").mockImplementation(() => {});
    const unbound = new DevresGroup();
    await unbound.unbind();
    expect(thrownBy(() => call(unbound))).toMatchObject(coded(code));
    await settle();
    expect(logged.mock.calls.map(([, error]) => error.error ?? error)).toEqual([failure]);
  },
);

describe("a child group that has unbound", () => {
  test("leaves its parent, and its Devres is still revoked with the parent", async () => {
    const [parent, child] = [new DevresGroup(), new DevresGroup()];
    const devres = Devres.of(parent, child);
    await child.unbind();
    expect([parent.describe(), devres.isRevoked]).toEqual(["resources: 0", false]);
    await parent.unbind();
    expect([devres.isRevoked, devres.tryAccess()]).toEqual([true, undefined]);
  });

  test("stays if it has an error that nobody has had, or a callback to run", async () => {
    const [parent, failed, watched] = [new DevresGroup(), new DevresGroup(), new DevresGroup()];
    const [stop, release] = [new AbortController(), vi.fn()];
    Devres.register(parent, failed);
    Devres.register(parent, watched, release);
    Devres.register(failed, {}, failing);
    const aborted = failed.unbind({ signal: stop.signal }).catch(() => {});
    stop.abort();
    await Promise.all([aborted, watched.unbind(), settle()]);
    await expect(parent.unbind()).rejects.toBe(failure);
    expect(release).toHaveBeenCalledOnce();
  });
});

describe("Arc.makeUnique", () => {
  test("keeps a value that is not shared, and copies one that is, with its release", () => {
    const released = [];
    const first = Arc.of({ id: 1 }, ({ id }) => void released.push(id));
    const second = first.clone();
    const copy = second.makeUnique(() => ({ id: 2 }));
    expect([second.isLive, first.count]).toEqual([false, 1]);
    first.makeUnique(() => expect.unreachable()).release();
    copy.intoArc().release();
    expect(released).toEqual([1, 2]);
  });

  test("gives up its count if the copy fails, and does not copy a pinned value", () => {
    using shared = Pin.of(Arc.of({})).intoArc();
    using pinned = shared.clone();
    expect(thrownBy(() => pinned.makeUnique(() => ({})))).toMatchObject(coded("ERR_PINNED"));
    using plain = Arc.of({});
    expect(() => plain.clone().makeUnique(() => JSON.parse("{"))).toThrow(SyntaxError);
    expect([shared.count, plain.count]).toEqual([2, 1]);
  });
});
