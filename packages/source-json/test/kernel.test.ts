// The kernels against the general code, which reads every record when lines end in a separator of the user's own.
import { join } from "node:path";
import { createSession } from "@millrace/core";
import { json } from "@millrace/source-json";
import fc from "fast-check";
import { expect, test } from "vitest";
import { tempFolder } from "../../../test/support/temp-folder.mjs";

const RUNS = Number(process.env.MILLRACE_FUZZ_RUNS ?? 40);
const TIMEOUT = 30_000 + 100 * RUNS;
/** No record below holds it. */
const OWN_SEPARATOR = "~";

const digits = (maxLength) => fc.string({ unit: fc.constantFrom(..."0123456789"), minLength: 1, maxLength });
const joined = (...parts) => fc.tuple(...parts).map((texts) => texts.join(""));
const quoted = (text) => text.map((inner) => `"${inner}"`);
const whole = (maxLength) => joined(fc.constantFrom("", "", "-"), digits(maxLength).map(BigInt));
const fraction = (maxLength) => fc.oneof(fc.constant(""), joined(fc.constant("."), digits(maxLength)));
const padded = (max) => fc.integer({ min: 0, max }).map((number) => String(number).padStart(2, "0"));
const around = (bits) =>
  fc.bigInt(-2n, 2n).chain((step) => fc.constantFrom(`${2n ** bits + step}`, `${step - 2n ** bits}`));
const year = fc.constantFrom("0001-", "1582-", "1969-", "2000-", "2024-", "9999-");
const date = joined(year, padded(13), fc.constant("-"), padded(31));
const clock = joined(fc.constantFrom(" ", "T"), padded(24), fc.constant(":"), padded(60), fc.constant(":"), padded(60));
const moment = fc.oneof(
  quoted(joined(date, clock, fraction(7), fc.constantFrom("", "", "Z", "+09", "-03:30", "+19:00"))),
  quoted(joined(fc.constantFrom("2024-03-31 0", "2024-10-27 0"), fc.nat(4), fc.constant(":30:00"))),
);
const floating = fc.oneof(
  joined(whole(12), fraction(22), fc.constantFrom("", "", "e5", "E-7", "E-300", "e+308", "e-330", "e-44")),
  fc.double({ noNaN: true, noDefaultInfinity: true }).map(String),
  // Just beside the middle between two floats, and nearer to it than to any other double.
  fc.constantFrom("16777217.0000000001", "16777218.9999999999", "-0", "-0.0"),
);
const PIECES = [
  "a",
  "é",
  " ",
  '\\"',
  "\\\\",
  "\\n",
  "\\/",
  "\\u00e9",
  "\\u20AC",
  "\\ud83d\\ude00",
  "\\ud83d",
  "\\udc00",
];
const text = quoted(fc.string({ unit: fc.constantFrom(...PIECES, "x".repeat(15), "}"), maxLength: 5 }));

const SCALARS = {
  boolean: fc.constantFrom("true", "false"),
  byte: fc.oneof(whole(2), around(7n)),
  short: fc.oneof(whole(4), around(15n)),
  int: fc.oneof(whole(9), around(31n)),
  long: fc.oneof(whole(20), around(53n), around(63n)),
  float: floating,
  double: floating,
  "decimal(9,2)": joined(whole(8), fraction(3)),
  "decimal(38,18)": joined(whole(21), fraction(19)),
  date: quoted(date),
  timestamp: moment,
  timestamp_ntz: moment,
  string: text,
  binary: fc.constantFrom('"YWJj"', '"YQ=="', '""'),
};
const ODD_VALUES = fc.constantFrom(...'"" "N/A" "12" "TRUE" 3.0 NaN 007 [] {} [1,[2]] {"a":{}} \'x\' true'.split(" "));

/** A kind is a type, and the text of values that are mostly of that type. */
function anyValue(kind) {
  return fc.oneof({ arbitrary: kind.value, weight: 40 }, { arbitrary: fc.constant("null"), weight: 4 }, ODD_VALUES);
}

function listOf(item, open, close) {
  const comma = fc.constantFrom(",", ", ", " ,\t");
  return fc.tuple(fc.array(item, { maxLength: 3 }), comma).map(([items, mark]) => open + items.join(mark) + close);
}

function structOf(kinds) {
  const names = kinds.map((_, index) => ["a", "name", "a_rather_long_name_of_a_field", "é"][index]);
  const member = (name, kind) => joined(fc.constantFrom(`"${name}":`, `"${name}" : `), anyValue(kind));
  const members = kinds.map((kind, index) => member(names[index], kind));
  const extra = fc.oneof(member("A", kinds[0]), member("\\u0061", kinds[0]), member("other", kinds[0]));
  const disorderly = fc.array(fc.oneof(extra, ...members), { maxLength: 4 });
  return {
    ddl: `struct<${kinds.map((kind, index) => `\`${names[index]}\`:${kind.ddl}`)}>`,
    value: fc.oneof({ arbitrary: fc.tuple(...members), weight: 8 }, disorderly).map((texts) => `{${texts}}`),
  };
}

const { struct } = fc.letrec((tie) => ({
  scalar: fc.constantFrom(...Object.entries(SCALARS).map(([ddl, value]) => ({ ddl, value }))),
  kind: fc.oneof({ maxDepth: 2 }, { arbitrary: tie("scalar"), weight: 6 }, tie("struct"), tie("array"), tie("map")),
  struct: fc.array(tie("kind"), { minLength: 1, maxLength: 4 }).map(structOf),
  array: tie("kind").map((kind) => ({ ddl: `array<${kind.ddl}>`, value: listOf(anyValue(kind), "[", "]") })),
  map: tie("kind").map((kind) => ({
    ddl: `map<string,${kind.ddl}>`,
    value: listOf(joined(text, fc.constant(":"), anyValue(kind)), "{", "}"),
  })),
}));

const table = struct.chain(({ ddl, value }) =>
  fc.record({ ddl: fc.constant(ddl), lines: fc.array(value, { minLength: 2, maxLength: 50, size: "max" }) }),
);
const anyMode = fc.constantFrom("permissive", "permissive", "dropMalformed", "failFast");
const anyDefaults = fc.constantFrom("millrace", "millrace", "spark");

/** All that a user can see of a read, but for where in the file a fault is. */
async function outcomeOf(content, options, defaults = "millrace") {
  const codes = new Set();
  const onWarning = ({ code, column }) => codes.add(`${code} ${column}`);
  const session = createSession({ plugins: [json()], defaults, timeZone: "Europe/Berlin", threads: 1, onWarning });
  try {
    const frame = await session.read.json(join(tempFolder({ "data.json": content }), "data.json"), options);
    const rows = await frame.collect({ rows: "array", timestamp: "string" });
    return { types: frame.dtypes, rows, codes: [...codes].sort() };
  } catch (error) {
    expect(error.name).toBe("MillraceError");
    expect(error.message).not.toMatch(/out of bounds|unreachable/);
    return { code: error.code, column: error.column };
  }
}

async function expectSameOutcome(lines, options, defaults) {
  const outcome = await outcomeOf(lines.join("\n"), { ...options, multiLine: false }, defaults);
  expect(outcome).toEqual(await outcomeOf(lines.join(OWN_SEPARATOR), { ...options, lineSep: OWN_SEPARATOR }, defaults));
  return outcome;
}

/** Puts bytes in the place of others, or between them. */
function damaged(original, changes) {
  return changes.reduce((rest, [position, cut, added]) => {
    const at = position % (rest.length + 1);
    return rest.slice(0, at) + added + rest.slice(at + cut);
  }, original);
}

const change = fc.tuple(fc.nat(), fc.nat(2), fc.constantFrom("", ..."\"\\{}[],:.-+01eEnu/' \t\0x"));

test("every type is read as the general code reads it", { timeout: TIMEOUT }, async () => {
  let rowsRead = 0;
  const property = fc.asyncProperty(table, anyMode, anyDefaults, async ({ ddl, lines }, mode, defaults) => {
    const { rows = [] } = await expectSameOutcome(lines, { schema: ddl, mode }, defaults);
    rowsRead += rows.length;
  });
  await fc.assert(property, { seed: 1, numRuns: 2 * RUNS });
  expect(rowsRead).toBeGreaterThan(10 * RUNS);
});

test("inference gives the types and warnings that a look at every value gives", { timeout: TIMEOUT }, async () => {
  const flags = fc.record({ mode: anyMode, prefersDecimal: fc.boolean(), inferTimestamp: fc.boolean() });
  const property = fc.asyncProperty(table, flags, anyDefaults, async ({ lines }, options, defaults) => {
    await expectSameOutcome(lines, options, defaults);
  });
  await fc.assert(property, { seed: 2, numRuns: RUNS });
});

test("damaged lines end as they do in the general code", { timeout: TIMEOUT }, async () => {
  const damage = fc.array(fc.array(change, { maxLength: 2 }), { minLength: 50, maxLength: 50 });
  const property = fc.asyncProperty(table, damage, fc.boolean(), async ({ ddl, lines }, changes, isInferred) => {
    const schema = isInferred ? undefined : `${ddl.slice(0, -1)},_corrupt_record:string>`;
    const changed = lines.map((line, index) => damaged(line, changes[index]));
    // A line's first values are read, and may give a warning, before bad syntax shows further on.
    const options = { schema, mode: "permissive", multiLine: false };
    const { codes: _, ...outcome } = await outcomeOf([...changed, "{}"].join("\n"), options);
    const reference = await outcomeOf([...changed, "{}"].join(OWN_SEPARATOR), { ...options, lineSep: OWN_SEPARATOR });
    expect(reference).toEqual({ ...outcome, codes: reference.codes });
  });
  await fc.assert(property, { seed: 3, numRuns: RUNS });
});

test("a damaged array is refused just where JSON.parse refuses it", { timeout: TIMEOUT }, async () => {
  const record = { n: -10.25, s: 'a"é\n', t: true, z: null, o: { k: [1e30, 0.5] } };
  const schema = "n string, s string, o struct<k: string>";
  const strict = { allowSingleQuotes: false, multiLine: true };
  const property = fc.asyncProperty(change, fc.constantFrom(0, 1), fc.boolean(), async (edit, indent, isInferred) => {
    const content = `[${damaged(JSON.stringify(Array(4).fill(record), null, indent).slice(1, -1), [edit])}]`;
    let parsed: unknown[] | undefined;
    try {
      parsed = JSON.parse(content);
    } catch {
      parsed = undefined;
    }
    const outcome = await outcomeOf(content, { ...strict, schema: isInferred ? undefined : schema });
    if (parsed === undefined) expect(outcome.code, content).toBe("MALFORMED_RECORD");
    else if (outcome.rows !== undefined) expect(outcome.rows, content).toHaveLength(parsed.length);
  });
  await fc.assert(property, { seed: 4, numRuns: 4 * RUNS });
});
