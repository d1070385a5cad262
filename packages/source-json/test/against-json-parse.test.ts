import fc from "fast-check";
import { expect, test } from "vitest";
import { load, rowsOf } from "./reading.mjs";

const text = fc.oneof(fc.string({ unit: "binary" }), fc.string(), fc.constantFrom('"', "\\", "\n", "", "null", "}"));
const amount = fc.tuple(fc.integer(), fc.nat(6)).map(([digits, places]) => digits / 10 ** places);
const finite = fc.double({ noNaN: true, noDefaultInfinity: true }).map((value) => value + 0);
const same = (value) => value;

/** A type, values of it as JSON has them, and each as Millrace gives it. */
const scalars = [
  { ddl: "string", value: text, read: same },
  { ddl: "boolean", value: fc.boolean(), read: same },
  { ddl: "int", value: fc.integer(), read: same },
  { ddl: "tinyint", value: fc.integer({ min: -128, max: 127 }), read: same },
  { ddl: "bigint", value: fc.oneof(fc.maxSafeInteger(), fc.integer()), read: BigInt },
  { ddl: "double", value: fc.oneof(finite, amount), read: same },
  { ddl: "float", value: amount, read: Math.fround },
  { ddl: "decimal(18,6)", value: amount, read: (value) => value.toFixed(6) },
  {
    ddl: "date",
    value: fc.nat(4e6).map((days) => new Date((days - 7e5) * 432e5).toISOString().slice(0, 10)),
    read: same,
  },
];
const orNull = (kind, value) => (value === null || value === undefined ? null : kind.read(value));
const maybe = (kind) => fc.option(kind.value, { freq: 6 });
const names = fc.uniqueArray(fc.constantFrom("a", "ab", "abcdefgh", "abcdefghi", "é", 'q"', "x y", "\\", "😀", "id"), {
  minLength: 1,
  maxLength: 6,
});

function structKind(keys, kinds) {
  // The schema leaves out the last field of several, so that it is passed over.
  const wanted = keys.length > 2 ? keys.slice(0, -1) : keys;
  return {
    ddl: `struct<${wanted.map((key, index) => `\`${key}\`:${kinds[index].ddl}`)}>`,
    value: fc.record(Object.fromEntries(keys.map((key, index) => [key, maybe(kinds[index])])), { requiredKeys: [] }),
    read: (value) => Object.fromEntries(wanted.map((key, index) => [key, orNull(kinds[index], value[key])])),
  };
}

const { struct } = fc.letrec((tie) => ({
  kind: fc.oneof(
    { maxDepth: 2 },
    { weight: 5, arbitrary: fc.constantFrom(...scalars) },
    tie("struct"),
    tie("array"),
    tie("map"),
  ),
  struct: names.chain((keys) => fc.tuple(...keys.map(() => tie("kind"))).map((kinds) => structKind(keys, kinds))),
  array: tie("kind").map((kind) => ({
    ddl: `array<${kind.ddl}>`,
    value: fc.array(maybe(kind), { maxLength: 3 }),
    read: (items) => items.map((item) => orNull(kind, item)),
  })),
  map: tie("kind").map((kind) => ({
    ddl: `map<string,${kind.ddl}>`,
    value: fc.dictionary(text, maybe(kind), { maxKeys: 3 }),
    read: (entries) => new Map(Object.entries(entries).map(([key, item]) => [key, orNull(kind, item)])),
  })),
}));

const escapeAll = (json) =>
  json.replace(/[^\0-~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
const spaced = (record) => JSON.stringify(record, null, 1).replace(/\n */g, " ");
const reversed = (record) => Object.fromEntries(Object.entries(record).reverse());
const LAYOUTS = [
  (records) => records.map((record) => JSON.stringify(record)).join("\n"),
  (records) => `${records.map((record) => escapeAll(spaced(record))).join("\r\n")}\r\n`,
  (records) => records.map((record, index) => JSON.stringify(index % 7 ? record : reversed(record))).join("\r"),
  (records) => JSON.stringify(records),
  (records) => JSON.stringify(records, null, "\t"),
  (records) => records.map((record) => JSON.stringify({ ...record, extra: [] }, null, 2)).join("\n"),
];

test("random records are read as JSON.parse reads them, in every layout", async () => {
  for (const [seed, kind] of fc.sample(struct, { seed: 1, numRuns: 24 }).entries()) {
    // Enough of them to pass the end of the first window.
    const some = fc.sample(kind.value, { seed, numRuns: 60 });
    const records = Array.from({ length: 900 }, (_, index) => some[index % some.length]);
    const rows = await rowsOf(LAYOUTS[seed % LAYOUTS.length](records), { schema: kind.ddl });
    expect(JSON.parse(JSON.stringify(records)).map(kind.read), kind.ddl).toEqual(rows);
  }
});

test("any JSON value in a string column is the text that it was written with", async () => {
  const values = fc.sample(fc.jsonValue({ stringUnit: "binary" }), { seed: 2, numRuns: 1000 });
  const written = values.map((value) => (typeof value === "string" || value === null ? value : spaced(value)));
  const rows = await rowsOf(values.map((value) => `{"a": ${spaced(value)}}`).join("\n"), { schema: "a string" });
  expect(rows.map((row) => row.a)).toEqual(written);
});

test.each(["n double, s string, o struct<k: array<double>>", "other int"])(
  "a changed line is refused just where JSON.parse refuses it, with the schema %s",
  async (schema) => {
    const line = '{"n":-10.25,"s":"a\\u00e9\\nb","t":true,"i":0,"z":null,"o":{"k":[1e3,0.5]},"f":false}';
    const edit = fc.tuple(fc.nat(line.length), fc.nat(2), fc.constantFrom("", ...'"\\{}[],:.-+01eEnu \t\0x'));
    const changed = fc.sample(edit, { seed: 3, numRuns: 6000 }).map(([at, cut, added]) => {
      return line.slice(0, at) + added + line.slice(at + cut);
    });
    const parses = (candidate) => {
      try {
        return JSON.parse(candidate);
      } catch {
        return undefined;
      }
    };
    // These are allowed beyond JSON: a comma, or another record, after a record.
    const lines = [...Array(300).fill(line), ...changed.filter((candidate) => !candidate.endsWith(","))];
    const { frame } = await load(lines.join("\n"), { schema: `${schema}, _corrupt_record string`, mode: "permissive" });
    const rows = await frame.collect();
    expect(rows).toHaveLength(lines.length);
    for (const [index, { _corrupt_record: corrupt, ...row }] of rows.entries()) {
      const parsed = parses(lines[index]);
      if (parsed === undefined) expect(corrupt).toBe(lines[index]);
      else if ("other" in row) expect(corrupt, lines[index]).toBeNull();
      else if (corrupt === null && "n" in parsed && "s" in parsed)
        expect(row).toMatchObject({ n: parsed.n, s: parsed.s });
    }
  },
);

test("a record may be cut by the end of a window at any byte", async () => {
  const record = '{"s": "é\\ud83d\\ude00", /* note */ "n": -12.5e1, "l": [true, false], "z": null} // end\n';
  const expected = { s: "é😀", n: -125, l: [true, false], z: null };
  for (let shift = 0; shift < record.length + 4; shift++) {
    const content = `[{}, ${" ".repeat(2 ** 16 - 5 - shift)}${record}, ${record}]`;
    const { frame } = await load(content, { allowComments: true });
    expect((await frame.collect()).slice(1)).toEqual([expected, expected]);
  }
});
