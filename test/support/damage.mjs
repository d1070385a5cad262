// Seeded damage to a file's bytes, for the parsers of binary formats.
import { writeFileSync } from "node:fs";
import fc from "fast-check";
import { expect } from "vitest";

/** The codes of errors that say that Millrace has met something that it did not foresee. */
const UNFORESEEN = ["CONNECTOR_ERROR", "INTERNAL_ERROR", "WORKER_FAILED"];

/** Writes damaged copies of `bytes` to `path`. Each `read` must end, with rows or with one of Millrace's errors. */
export async function readDamaged(bytes, path, read, wrap = (damaged) => damaged) {
  const place = fc.nat(bytes.length - 1).map((at) => (at * 7919) % bytes.length);
  const change = fc.tuple(place, fc.oneof(fc.nat(255), fc.constantFrom(0, 0x7f, 0x80, 0xff)));
  const damage = fc.record({
    changes: fc.array(change, { minLength: 1, maxLength: 3 }),
    end: fc.option(place, { freq: 2 }),
  });
  const numRuns = Number(process.env.MILLRACE_FUZZ_RUNS ?? 100);
  let failures = 0;
  for (const { changes, end } of fc.sample(damage, { seed: 7, numRuns })) {
    const damaged = Buffer.from(bytes);
    for (const [at, byte] of changes) damaged[at] = byte;
    writeFileSync(path, wrap(changes.length === 3 ? damaged.subarray(0, end ?? undefined) : damaged));
    const error = await read().then(
      () => undefined,
      (thrown) => thrown,
    );
    if (error === undefined) continue;
    failures++;
    expect(
      [error.name, UNFORESEEN.includes(error.code), error.cause instanceof TypeError],
      `${error.stack}\n${error.cause?.stack}`,
    ).toEqual(["MillraceError", false, false]);
  }
  expect(failures).toBeGreaterThan(0);
}
