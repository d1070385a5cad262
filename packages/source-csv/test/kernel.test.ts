// The kernel against the general code, which reads every record when maxCharsPerColumn is set.
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { tempFolder } from "../../../test/support/temp-folder.mjs";
import { csvSession } from "./session.js";

const WITHOUT_KERNEL = { maxCharsPerColumn: 1_000_000 };
const RUNS = Number(process.env.MILLRACE_FUZZ_RUNS ?? 60);

const digits = (maxLength) => fc.string({ unit: fc.constantFrom(..."0123456789"), minLength: 1, maxLength });
const joined = (...parts) => fc.tuple(...parts).map((texts) => texts.join(""));
const sign = fc.constantFrom("", "", "-");
const padded = (max) => fc.integer({ min: 0, max }).map((number) => String(number).padStart(2, "0"));
const date = joined(
  fc.constantFrom("0001", "1582", "1900", "1969", "2000", "2024", "9999"),
  fc.constant("-"),
  padded(13),
  fc.constant("-"),
  padded(31),
);
const clock = joined(fc.constantFrom(" ", "T"), padded(24), fc.constant(":"), padded(60), fc.constant(":"), padded(60));
const fraction = (maxLength) => fc.oneof(fc.constant(""), joined(fc.constant("."), digits(maxLength)));
const moment = joined(date, clock, fraction(7), fc.constantFrom("", "", "Z", "+09", "-03:30", "+19:00"));
const clockChange = joined(fc.constantFrom("2024-03-31 0", "2024-10-27 0"), fc.nat(4), fc.constant(":30:00"));
const floating = fc.oneof(
  joined(sign, digits(12), fraction(22), fc.constantFrom("", "", "e5", "E-300", "e+308", "e-330")),
  fc.double({ noNaN: true }).map(String),
);
const around = (bits) =>
  fc.bigInt(-2n, 2n).chain((step) => fc.constantFrom(`${2n ** bits + step}`, `${step - 2n ** bits}`));
const text = fc.string({
  unit: fc.constantFrom("a", "é", " ", ",", ";", '"', "\\", "\n", "#", "x".repeat(17)),
  maxLength: 6,
});

const SPELLINGS = {
  boolean: fc.constantFrom("true", "false", "TRUE", "False", "t", "truer"),
  byte: fc.oneof(joined(sign, digits(2)), around(7n)),
  short: fc.oneof(joined(sign, digits(4)), around(15n)),
  int: fc.oneof(joined(sign, digits(9)), around(31n)),
  long: fc.oneof(joined(sign, digits(20)), around(53n), around(63n)),
  float: floating,
  double: floating,
  "decimal(9,2)": joined(sign, digits(8), fraction(3)),
  "decimal(38,18)": joined(sign, digits(21), fraction(19)),
  "decimal(4,4)": joined(sign, fc.constantFrom("0", "00", "1"), fraction(5)),
  date,
  timestamp: fc.oneof(moment, clockChange),
  timestamp_ntz: moment,
  string: text,
  binary: text,
};
const ODD_CELLS = fc.constantFrom("", "NA", "null", " 1", "+1", "-", ".5", "5.", "1,234", "1e", "NaN");

const table = fc.array(fc.constantFrom(...Object.keys(SPELLINGS)), { minLength: 1, maxLength: 4 }).chain((types) => {
  const cell = (type) => fc.tuple(fc.oneof({ arbitrary: SPELLINGS[type], weight: 30 }, ODD_CELLS), fc.boolean());
  return fc.record({
    types: fc.constant(types),
    records: fc.array(fc.tuple(...types.map(cell)), { minLength: 1, maxLength: 60, size: "max" }),
    lineBreak: fc.constantFrom("\n", "\r\n", "\r"),
  });
});

const optionsOfRead = fc.record(
  {
    sep: fc.constantFrom(",", ";", "\t", " "),
    mode: fc.constantFrom("permissive", "permissive", "dropMalformed", "failFast"),
    nullValue: fc.constantFrom("NA", "", "1"),
    escape: fc.constantFrom("\\", '"'),
    comment: fc.constant("#"),
    multiLine: fc.boolean(),
    skipBlankRows: fc.boolean(),
    ignoreLeadingWhiteSpace: fc.boolean(),
    ignoreTrailingWhiteSpace: fc.boolean(),
  },
  { requiredKeys: ["sep", "mode"] },
);

function spell({ records, lineBreak }, { sep, escape: escapeMark = '"' }) {
  const field = ([value, isQuoted]) =>
    isQuoted || value.includes(sep) || /["\n]/.test(value) ? `"${value.replaceAll('"', `${escapeMark}"`)}"` : value;
  return Buffer.from(records.map((record) => record.map(field).join(sep) + lineBreak).join(""));
}

/** All that a user can see of a read. */
async function outcomeOf(path, options, defaults) {
  const { session, warnings } = csvSession({ defaults, timeZone: "Europe/Berlin", threads: 1 });
  try {
    const frame = await session.read.load(path, { format: "csv", header: false, ...options });
    const rows = await frame.collect({ rows: "array", timestamp: "string" });
    return { types: frame.dtypes, rows, codes: [...new Set(warnings.map(({ code }) => code))].sort() };
  } catch (error) {
    expect(error.name).toBe("MillraceError");
    expect(error.message).not.toMatch(/out of bounds|unreachable/);
    return { error: error.message };
  }
}

async function expectSameOutcome(bytes, options, defaults) {
  const path = join(tempFolder({ "data.csv": bytes }), "data.csv");
  const outcome = await outcomeOf(path, options, defaults);
  expect(outcome).toEqual(await outcomeOf(path, { ...options, ...WITHOUT_KERNEL }, defaults));
  return outcome;
}

const schemaOf = ({ types }) => types.map((type, index) => `c${index} ${type}`).join(", ");
const anyDefaults = fc.constantFrom("millrace", "millrace", "spark");
const TIMEOUT = 30_000 + 100 * RUNS;

test("every type is read as the general code reads it", { timeout: TIMEOUT }, async () => {
  let rowsRead = 0;
  const property = fc.asyncProperty(table, optionsOfRead, anyDefaults, async (made, options, defaults) => {
    const { rows = [] } = await expectSameOutcome(
      spell(made, options),
      { ...options, schema: schemaOf(made) },
      defaults,
    );
    rowsRead += rows.length;
  });
  await fc.assert(property, { seed: 1, numRuns: 2 * RUNS });
  expect(rowsRead).toBeGreaterThan(10 * RUNS);
});

test("inference gives the types and warnings that a look at every value gives", { timeout: TIMEOUT }, async () => {
  const property = fc.asyncProperty(table, optionsOfRead, anyDefaults, async (made, options, defaults) => {
    await expectSameOutcome(spell(made, options), { ...options, inferSchema: true }, defaults);
  });
  await fc.assert(property, { seed: 2, numRuns: RUNS });
});

test("damaged text ends as it does in the general code", { timeout: TIMEOUT }, async () => {
  const damage = fc.array(fc.tuple(fc.nat(), fc.constantFrom(...Buffer.from('",;\\\n\r #\0-.e'))), { maxLength: 8 });
  const property = fc.asyncProperty(table, optionsOfRead, damage, fc.nat(20), async (made, options, changes, cut) => {
    const bytes = spell(made, options);
    for (const [position, byte] of changes) bytes[position % bytes.length] = byte;
    const rest = bytes.subarray(0, Math.max(1, bytes.length - cut));
    await expectSameOutcome(rest, { ...options, encoding: "UTF-8", schema: schemaOf(made) }, "millrace");
  });
  await fc.assert(property, { seed: 3, numRuns: RUNS });
});
