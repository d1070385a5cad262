// What every written row must meet.

import {
  type Batch,
  type CompiledSql,
  compileSql,
  type DataType,
  type FixedVector,
  flatten,
  getBit,
  isValid,
  MillraceError,
  type Settings,
  type StructType,
  timeZone,
  toMillraceError,
  valueFormatter,
  valueReader,
} from "@millrace/core/connector";
import type { Metadata } from "../log/actions.js";
import { lengthLimits, quoteName } from "./length-limits.js";

const CONSTRAINT = "delta.constraints.";
/** Metadata that asks a writer to make a column's values. */
const COMPUTED = {
  "delta.generationExpression": "generatedColumns",
  "delta.identity.start": "identityColumns",
  CURRENT_DEFAULT: "allowColumnDefaults",
};

/** Plain data. */
export interface Constraint {
  readonly code: string;
  /** Such as `the constraint positive_qty`. */
  readonly title: string;
  readonly sql: string;
}

function invariantsIn(type: DataType, root: string): Constraint[] {
  if (type.kind !== "struct") return [];
  return type.fields.flatMap(({ name: column, type: inner, metadata = {} }) => {
    const feature = Object.entries(COMPUTED).find(([key]) => key in metadata)?.[1];
    if (feature !== undefined) {
      const reason = `the column uses the writer feature ${feature}, which Millrace lacks.`;
      const hint = "Use an engine that can write this table.";
      throw new MillraceError("DELTA_UNSUPPORTED_FEATURES_FOR_WRITE", reason, { file: root, column, hint });
    }
    const invariant = metadata["delta.invariants"];
    if (typeof invariant !== "string") return invariantsIn(inner, root);
    const sql = String(JSON.parse(invariant).expression?.expression);
    const own = { code: "DELTA_VIOLATE_CONSTRAINT_WITH_VALUES", title: `the invariant of ${column}`, sql };
    return [own, ...invariantsIn(inner, root)];
  });
}

/** Text in single quotes or backticks, which is passed over, or in double quotes. */
const QUOTED = /'(?:[^'\\]|\\.)*'|`[^`]*`|"((?:[^"\\]|\\.|"")*)"/gs;

/**
 * Double quotes hold a string for Spark and a name for delta-rs, and a table does not say which of them wrote a
 * condition. The token is taken as a name if it spells a column exactly, or follows a dot.
 */
function withQuotedColumns(sql: string, { fields }: StructType): string {
  return sql.replace(QUOTED, (token: string, inner: string | undefined, at: number) => {
    if (inner === undefined) return token;
    const name = inner.replaceAll('""', '"');
    return sql[at - 1] === "." || fields.some((field) => field.name === name) ? quoteName(name) : token;
  });
}

/** The table's own. Refuses a table that has one which we cannot evaluate. */
export async function tableConstraints(
  metadata: Metadata,
  schema: StructType,
  root: string,
  settings: Settings,
): Promise<Constraint[]> {
  const checks = Object.entries(metadata.configuration ?? {})
    .filter(([key]) => key.toLowerCase().startsWith(CONSTRAINT))
    .map(([key, sql]) => ({
      code: "DELTA_VIOLATE_CONSTRAINT_WITH_VALUES",
      title: `the CHECK constraint ${key.slice(CONSTRAINT.length)}`,
      sql: String(sql),
    }));
  const stored = [...checks, ...invariantsIn(schema, root)].map((own) => ({
    ...own,
    sql: withQuotedColumns(own.sql, schema),
  }));
  const lengths = lengthLimits(schema).map(({ column, declared, sql }) => ({
    code: "DELTA_EXCEED_CHAR_VARCHAR_LIMIT",
    title: `the type ${declared} of ${column}`,
    sql,
  }));
  const constraints = [...stored, ...lengths];
  for (const { title, sql } of constraints) {
    await compileCondition(sql, schema, settings).catch((cause: unknown) => {
      const reason = `${title}, ${sql}, cannot be evaluated: ${toMillraceError(cause, "").reason}`;
      throw new MillraceError("DELTA_UNSUPPORTED_FEATURES_FOR_WRITE", reason, { file: root, cause });
    });
  }
  return constraints;
}

export async function compileCondition(sql: string, schema: StructType, settings: Settings): Promise<CompiledSql> {
  const condition = await compileSql(sql, schema, { ...settings, caseSensitive: false });
  if (condition.type.kind === "boolean") return condition;
  throw new MillraceError("DATATYPE_MISMATCH", `${sql} is not a condition.`);
}

/** The rows in which a condition is false or null. */
export function failingRows(condition: CompiledSql, batch: Batch): Int32Array {
  const { values, validity } = flatten(condition.evaluate(batch)) as FixedVector<Uint8Array>;
  const rows = new Int32Array(batch.length);
  let count = 0;
  for (let row = 0; row < batch.length; row++) {
    if (!isValid(validity, row) || !getBit(values, row)) rows[count++] = row;
  }
  return rows.subarray(0, count);
}

/** Gives a function that throws for a batch with a row that breaks the constraint. */
export async function enforcer(
  { code, title, sql }: Constraint,
  schema: StructType,
  settings: Settings,
): Promise<(batch: Batch) => void> {
  const condition = await compileCondition(sql, schema, settings);
  return (batch) => {
    const [row] = failingRows(condition, batch);
    if (row === undefined) return;
    const values = schema.fields.flatMap(({ name, type }, index) => {
      if (!condition.columns.includes(name)) return [];
      const value = valueReader(batch.columns[index])(row);
      return [`${name} = ${value === null ? "null" : valueFormatter(type, timeZone(settings.timeZone))(value)}`];
    });
    const reason = `a row with ${values.join(", ") || "any values"} does not meet ${title}: ${sql}.`;
    throw new MillraceError(code, reason, { hint: "Filter or mend such rows. Nothing was written." });
  };
}
