import { take, vectorFromValues } from "@millrace/core/connector";
import { groupRows, KeyRouter, kernelMemory } from "@millrace/kernels";
import fc from "fast-check";
import { expect, test } from "vitest";
import { check, withRuns } from "./reference.mjs";

const KEYS = [
  [{ kind: "boolean" }, [true, false]],
  [{ kind: "byte" }, [0, -1, 127]],
  [{ kind: "int" }, [0, 1, 256, -1]],
  [{ kind: "long" }, [0n, 2n ** 32n, -1n]],
  [{ kind: "decimal", precision: 38, scale: 0 }, [0n, 2n ** 64n, 2n ** 100n]],
  [{ kind: "string" }, ["", "a", "ab", "b", "\0", "a".repeat(40), `${"a".repeat(40)}b`]],
];

/** A column whose rows are given as positions in its list of keys, where the position after the last means null. */
function keyColumn([type, keys], positions, isDictionary) {
  const entries = vectorFromValues(type, [...keys, null]);
  const indices = Int32Array.from(positions);
  const flat = take(entries, indices);
  if (!isDictionary) return flat;
  const dictionary = vectorFromValues(type, [...keys, keys[0]]);
  return { layout: "dictionary", type, length: indices.length, validity: flat.validity, indices, dictionary };
}

test("rows get one destination exactly if their keys are equal, and no memory stays behind", () => {
  const columns = fc.array(fc.tuple(fc.constantFrom(...KEYS), fc.boolean()), { minLength: 1, maxLength: 3 });
  const rows = withRuns(fc.tuple(fc.nat(), fc.nat(), fc.nat()));
  check(fc.tuple(columns, fc.array(rows, { maxLength: 3 })), ([columns, batches]) => {
    const before = kernelMemory().kernels.allocatedBytes();
    const router = new KeyRouter();
    const asked = [];
    for (const batch of batches) {
      const positions = columns.map(([[, keys]], column) => batch.map((row) => row[column] % (keys.length + 1)));
      const keyOf = (row) => positions.map((own) => own[row]).join();
      const vectors = columns.map(([key, isDictionary], column) => keyColumn(key, positions[column], isDictionary));
      const destinations = router.route(vectors, batch.length, undefined, (row) => asked.push(keyOf(row)) - 1);
      expect(Array.from(destinations, (destination) => asked[destination])).toEqual(batch.map((_, row) => keyOf(row)));
    }
    expect(asked).toEqual([...new Set(asked)]);
    router.release();
    expect(kernelMemory().kernels.allocatedBytes()).toBe(before);
  });
});

test("rows are grouped in their order", () => {
  check(fc.tuple(withRuns(fc.integer({ min: 16, max: 63 })), fc.nat(4)), ([ids, widthBits]) => {
    const first = 16 >> widthBits;
    const count = (63 >> widthBits) - first + 1;
    const expected = Array.from({ length: count }, (_, group) =>
      ids.flatMap((id, row) => (id >> widthBits === first + group ? [row] : [])),
    );
    expect(groupRows(Int32Array.from(ids), { count, first, widthBits }).map((rows) => [...rows])).toEqual(expected);
  });
});
