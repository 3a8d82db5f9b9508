import { Arc, Devres, DevresGroup, Owned, Pin, UniqueArc } from "tenure";
import { assertNoLeaks, trackLeaks } from "tenure/debug";
import { afterEach, expect, test, vi } from "vitest";

const nothing = () => {};
afterEach(() => void vi.restoreAllMocks());

/** Runs a scenario over one object that releases itself, and gives what was printed and thrown. */
async function outcomeOf(scenario) {
  const printed = vi.spyOn(console, "error").mockImplementation(nothing);
  using _tracking = trackLeaks();
  const group = new DevresGroup();
  const handles = await scenario({ release: nothing }, group);
  for (const handle of handles) handle?.release?.();
  await group.unbind();
  let code;
  try {
    assertNoLeaks();
  } catch (error) {
    code = error.code;
  }
  assertNoLeaks();
  return { code, printed: printed.mock.calls.flat() };
}

const shared = (arc, use) => [arc.clone(), (use(arc), arc)];

test.each(
  Object.entries({
    "two Owneds": (value) => [Owned.of(value), Owned.of(value, nothing)],
    "an Arc and a UniqueArc": (value) => [Arc.of(value), UniqueArc.of(value)],
    "a moved and pinned owner, and another": (value) => [Pin.of(Owned.of(value).move()), Arc.of(value)],
    "an owner and a group": (value, group) => [Owned.of(value), Devres.register(group, value)],
    "a replacement": (value) => [
      Owned.of(value),
      ...((other) => [other.replace(value), other])(Owned.of({}, nothing)),
    ],
    "a copy that is none": (value) => shared(Arc.of(value), (arc) => arc.makeMut((same) => same)),
  }),
)("%s are reported, with both places", async (_name, scenario) => {
  expect(await outcomeOf(scenario)).toEqual({
    code: "ERR_TWO_OWNERS",
    printed: [
      expect.stringMatching(
        /two owners[^]*first was made\n.*two-owners.test[^]*second was made\n.*two-owners.test/,
      ),
    ],
  });
});

test.each(
  Object.entries({
    "an owner after a release": (value) => (Owned.of(value).release(), [Owned.of(value)]),
    "an owner of what was taken out": (value) => [
      Owned.of(Arc.of(Arc.of(Owned.of(value).intoInner()).tryUnwrap().value).unwrapOrClone(nothing)),
    ],
    "an owner after a revoke": async (value, group) => (
      await Devres.of(group, value).revoke(),
      [Owned.of(value)]
    ),
    clones: (value) => shared(Arc.of(value), nothing),
    "Arcs of a value that needs no release": () => ((settings) => [Arc.of(settings), Arc.of(settings)])({}),
    "equal numbers": () => [Owned.of(3, nothing), Owned.of(3, nothing)],
    "registrations with one object": (value, group) =>
      [1, 2].map(() => Devres.register(group, value, nothing)),
  }),
)("%s are not", async (_name, scenario) => {
  expect(await outcomeOf(scenario)).toEqual({ code: undefined, printed: [] });
});
