// No function's answer may depend on how a connector has laid out the same values.
import { readdirSync, readFileSync } from "node:fs";
import { MillraceError } from "@millrace/core";
import { expect, test } from "vitest";
import { BUILT_INS } from "../../src/functions/registry.js";
import { accepted, agrees, casesOf, columnsOf, frameOfCases, SAMPLES } from "./samples.mjs";

const FUNCTIONS = Object.values(BUILT_INS)
  .flat()
  .flatMap((family) => family())
  .filter(
    ({ kind, names, isInternal, isVolatile }) =>
      kind !== "aggregate" && !isInternal && !isVolatile && /^\w/.test(names[0]),
  )
  // The first two depend on the clock or on chance, and the third drops rows.
  .filter(({ names }) => !["uniform", "current_timestamp", "session_window"].includes(names[0]));

/** `v0` and `v1` have the type under test, `v2` is an int, and `v3` a string. */
const ARGUMENT_LISTS = [
  "v0",
  "v0, v1",
  "v0, v2",
  "v0, v3",
  "v3, v0",
  "v0, v1, v2",
  "v0, v2, v1",
  "v0, v2, v2",
  "v0, v1, v0",
];

function callsFor(type) {
  const calls = FUNCTIONS.flatMap(({ names: [name], arity: [min, max] }) =>
    ARGUMENT_LISTS.filter((list) => list.split(",").length >= min && list.split(",").length <= max)
      // Any type is cast to a string where one is wanted, so longer lists are tried only with a few.
      .filter((list) => list === "v0" || /^(string|binary|int|double|date|timestamp$|array|map|decimal\(5)/.test(type))
      .map((list) => `${name}(${list})`),
  );
  return [...calls, ...Object.keys(SAMPLES).map((target) => `try_cast(v0 AS ${target})`)].map((sql) => ({ sql }));
}

/** Each call's values, or `undefined` for a call that some row makes fail. Halving the list finds those. */
async function outcomes(frame, calls) {
  try {
    return await columnsOf(frame.selectExpr(calls));
  } catch (error) {
    if (!(error instanceof MillraceError) || error.code === "INTERNAL_ERROR") {
      if (calls.length === 1) throw new Error(`${calls[0]} failed`, { cause: error });
    } else if (calls.length === 1) return [undefined];
    const half = calls.length >> 1;
    return [...(await outcomes(frame, calls.slice(0, half))), ...(await outcomes(frame, calls.slice(half)))];
  }
}

test.each(Object.keys(SAMPLES))(
  "each function of %s gives in any layout what it gives for flat columns",
  async (type) => {
    const types = [type, type, "int", "string"];
    const cases = casesOf(types, false).filter(({ layout, pattern }) => layout !== "flat" && pattern === "some nulls");
    const flat = await frameOfCases(
      types,
      cases.map((each) => ({ ...each, layout: "flat" })),
    );
    const allowed = accepted(flat, callsFor(type)).map(({ sql }) => sql);
    const results = await outcomes(flat, allowed);
    const calls = allowed.filter((_, index) => results[index] !== undefined);
    const wanted = results.filter((values) => values !== undefined);
    const got = await outcomes(await frameOfCases(types, cases), calls);
    expect(calls.length).toBeGreaterThan(10);
    expect(calls.filter((_, index) => !agrees(got[index] ?? null, wanted[index]))).toEqual([]);
  },
);

test("no kernel casts a column to a layout, where it could check it", () => {
  const root = new URL("../../src/", import.meta.url);
  const casting = readdirSync(root, { recursive: true })
    .filter((path) => /^(columns|exec|functions)\/.*\.ts$/.test(path))
    .filter((path) =>
      /\bas \(?(Fixed|Bytes|List|Struct|Flat|Dictionary)Vector/.test(readFileSync(new URL(path, root), "utf8")),
    );
  expect(casting).toEqual([]);
});
