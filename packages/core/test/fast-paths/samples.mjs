// Seeded columns of every type, in every layout and with every pattern of nulls, served by a source of their own.
import { createSession, MillraceError } from "@millrace/core";
import { parseSchema, valueReader, vectorFromValues } from "@millrace/core/connector";
import { randomSource } from "../engine/model.mjs";

const DAY = 86_400_000_000n;
const bytes = (...values) => Uint8Array.from(values);

/**
 * For each type, small values, and then extreme ones. They are used apart, because one extreme value sends a whole
 * batch down a slow path, which would hide a fault in the fast one. The last extreme value is also put under nulls.
 */
export const SAMPLES = {
  boolean: [[true, false], [true]],
  tinyint: [
    [0, 1, 5, -3, 7],
    [127, -1, -128],
  ],
  smallint: [
    [0, 1, 5, -3, 300],
    [32_767, -1, -32_768],
  ],
  int: [
    [0, 1, 5, -3, 7],
    [2 ** 31 - 1, -1, -(2 ** 31)],
  ],
  bigint: [
    [0n, 1n, 5n, -3n, 7n],
    [2n ** 53n + 1n, 2n ** 32n, -1n, 2n ** 63n - 1n, -(2n ** 63n)],
  ],
  float: [
    [0, 1.5, -2.25, 8],
    [-0, 0, Infinity, 2 ** 100, Number.NaN],
  ],
  double: [
    [0, 1.5, -2.25, 8],
    [-0, 0, -Infinity, 2 ** 100, Number.NaN],
  ],
  "decimal(5,2)": [
    [0n, 150n, -225n, 1n],
    [99_999n, -1n, -99_999n],
  ],
  "decimal(25,2)": [
    [0n, 150n, -225n, 1n],
    [2n ** 53n + 1n, 2n ** 64n, -1n, 1n - 10n ** 25n],
  ],
  string: [
    ["1", "7", "-3", "12"],
    ["", "a", "ab", "é", "😀", "Ａ", "a longer text, % _"],
  ],
  binary: [
    [bytes(1), bytes(1, 2), bytes(65)],
    [bytes(), bytes(0), bytes(255, 0)],
  ],
  date: [
    [0, 1, 19_782, -1],
    [-719_162, 2_932_896],
  ],
  timestamp: [
    [0n, -1n, 19_782n * DAY + 1n],
    [-719_162n * DAY, 2_932_896n * DAY + 1n],
  ],
  timestamp_ntz: [
    [0n, -1n, 19_782n * DAY + 1n],
    [-719_162n * DAY, 2_932_896n * DAY + 1n],
  ],
  "interval year to month": [
    [0, 1, 14, -3],
    [2 ** 24, -(2 ** 24)],
  ],
  "interval day to second": [
    [0n, 1n, DAY, -3n],
    [2n ** 53n + 1n, -(2n ** 55n)],
  ],
  "array<int>": [
    [[1], [1, 2], [3, 2, 1]],
    [[], [null], [1, null], [0, 0, 0, 0]],
  ],
  "struct<a:int,b:string>": [
    [
      [1, "x"],
      [1, "y"],
      [2, "x"],
    ],
    [
      [null, null],
      [1, null],
      [0, ""],
    ],
  ],
  "map<string,int>": [
    [
      [["1", 1]],
      [
        ["7", 2],
        ["x", 3],
      ],
    ],
    [[], [["", null]]],
  ],
};

export const ROWS_PER_CASE = 11;

const NULL_PATTERNS = {
  "no nulls": () => false,
  "some nulls": (_, random) => random(3) === 0,
  "leading nulls": (row) => row < 4,
  "trailing nulls": (row) => row >= ROWS_PER_CASE / 2,
  "only nulls": () => true,
};

/** `hidden` lies under each null, and before and after the rows. Offsets and buffers do not start at 0. */
function sliced(type, values, hidden) {
  const padding = Array(8).fill(hidden);
  const whole = vectorFromValues(type, [...padding, ...values.map((value) => value ?? hidden), hidden]);
  const slice = (vector) => {
    const rest = { length: values.length, validity: vector.validity?.subarray(1) ?? null };
    if (vector.layout === "struct") return { ...vector, ...rest, children: vector.children.map(slice) };
    if (vector.layout !== "fixed") return { ...vector, ...rest, offsets: vector.offsets.subarray(8) };
    const skipped = { boolean: 1, decimal: 32 }[vector.type.kind] ?? 8;
    return { ...vector, ...rest, values: vector.values.subarray(skipped) };
  };
  return { ...slice(whole), validity: vectorFromValues(type, values).validity };
}

function withEntries(type, values, entries) {
  const indices = Int32Array.from(values, (value) =>
    Math.max(
      0,
      entries.findLastIndex((entry) => Object.is(entry, value)),
    ),
  );
  const { validity, length } = vectorFromValues(type, values);
  return { layout: "dictionary", type, length, validity, indices, dictionary: vectorFromValues(type, entries) };
}

const present = (values) => values.filter((value) => value !== null);

const LAYOUTS = {
  flat: (type, values) => vectorFromValues(type, values),
  sliced,
  // It has an entry that no row uses, and repeated entries.
  dictionary: (type, values, hidden) => withEntries(type, values, [hidden, ...present(values)]),
  constant: (type, values, hidden) => withEntries(type, values, [present(values)[0] ?? hidden]),
};

/** Without the repeats, a dictionary is shorter than its batch, and kernels then compute only its entries. */
LAYOUTS["short dictionary"] = (type, values, hidden) =>
  withEntries(type, values, [
    hidden,
    ...values.filter((value, row) => value !== null && values.findIndex((other) => Object.is(other, value)) === row),
  ]);

/**
 * A case for each layout and pattern of nulls: `{ name, layout, columns }`, with a list of values for each of `types`.
 * The first column has the case's pattern. The others have some nulls, or none where the first has none.
 */
export function casesOf(types, isExtreme) {
  const random = randomSource(12);
  return Object.entries(NULL_PATTERNS).flatMap(([pattern, isNull]) =>
    Object.keys(LAYOUTS).map((layout) => {
      const columns = types.map((type, index) => {
        const choices = isExtreme ? SAMPLES[type].flat() : SAMPLES[type][0];
        const constant = choices[random(choices.length)];
        const isNullAt = index === 0 || pattern === "no nulls" ? isNull : NULL_PATTERNS["some nulls"];
        return Array.from({ length: ROWS_PER_CASE }, (_, row) => {
          if (isNullAt(row, random)) return null;
          return layout === "constant" ? constant : choices[random(choices.length)];
        });
      });
      return { name: `${layout} with ${pattern}`, pattern, layout, columns };
    }),
  );
}

let served;
const source = {
  name: "samples",
  contractVersion: 1,
  async load() {
    const { schema, batches } = served;
    const scan = (request) => {
      const places = request.schema.fields.map(({ name }) => schema.fields.findIndex((field) => field.name === name));
      const picked = batches.map(({ length, columns }) => ({ length, columns: places.map((place) => columns[place]) }));
      return { partitions: async () => [picked] };
    };
    return { schema, scan };
  },
  async *read(batches) {
    yield* batches;
  },
};

/** Outside ANSI mode an overflow or a bad value is a result like any other, which the reference must give too. */
export const session = createSession({ plugins: [{ name: "samples", sources: [source] }], threads: 1, ansi: false });

/** A frame with a batch for each case. Its columns are `g`, the case's number; `i`, the row's; and `v0`, `v1`, …. */
export function frameOfCases(types, cases) {
  const schema = parseSchema(["g int", "i int", ...types.map((type, index) => `v${index} ${type}`)].join(", "));
  const batchOf = ({ layout, columns }, group) => {
    const rows = columns[0].map((_, row) => row);
    const numbers = [rows.map(() => group), rows].map((values) => vectorFromValues(schema.fields[0].type, values));
    const vectors = columns.map((values, index) =>
      LAYOUTS[layout](schema.fields[2 + index].type, values, SAMPLES[types[index]][1].at(-1)),
    );
    return { length: rows.length, columns: [...numbers, ...vectors] };
  };
  served = { schema, batches: cases.map(batchOf) };
  return session.read.format("samples").load();
}

/** The expressions that the frame's types allow, with the type of each one's result. */
export function accepted(frame, expressions) {
  return expressions.flatMap((expression) => {
    try {
      return [{ ...expression, type: frame.selectExpr(expression.sql).schema.fields[0].type }];
    } catch (error) {
      if (error instanceof MillraceError && error.code !== "INTERNAL_ERROR") return [];
      throw error;
    }
  });
}

/** Each column's values as the engine holds them. */
export async function columnsOf(frame) {
  const columns = frame.columns.map(() => []);
  for await (const batch of frame.plainBatches()) {
    for (const [index, read] of batch.columns.map(valueReader).entries()) {
      for (let row = 0; row < batch.length; row++) columns[index].push(read(row));
    }
  }
  return columns;
}

/** Whether two values are the same. Doubles may differ in their last digits, and a reference may accept anything. */
export function agrees(got, wanted) {
  if (wanted === undefined || Object.is(got, wanted) || got === wanted) return true;
  if (typeof got === "number" && typeof wanted === "number") {
    // Ints of any size must be exact, so the margin stays under 1 for them.
    const margin =
      Math.abs(wanted) <= 2 ** 32 ? Math.min(0.01, 1e-9 * Math.max(1, Math.abs(wanted))) : 1e-9 * Math.abs(wanted);
    return Number.isFinite(wanted) && Math.abs(got - wanted) <= margin;
  }
  if (typeof got !== "object" || typeof wanted !== "object" || got === null || wanted === null) return false;
  return got.length === wanted.length && [...wanted].every((item, index) => agrees(got[index], item));
}
