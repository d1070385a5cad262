import { type DataType, type Field, MillraceError, sameType, typeName } from "@millrace/core/connector";
import type { RemoteColumn } from "../../dialect.js";
import { quoteName } from "../syntax.js";
import { builtInFor, declaredScale, engineType, leafOf, type PostgresType } from "../types.js";

/** What decides whether the server compares text as the engine does. */
export interface TextRules {
  /** Only in UTF-8 does the collation "C" give the engine's order, and can every literal be written. */
  readonly isUtf8: boolean;
  /** Whether some collation makes differing texts equal. Otherwise equality needs none, and can use an index. */
  readonly hasLooseCollation: boolean;
}

const INTEGER_KINDS = ["byte", "short", "int", "long"];
const FRACTION_KINDS = ["float", "double", "decimal"];

function asText(name: string, { builtIn, isArray }: PostgresType): string {
  if (isArray) return `${name}::text`;
  if (builtIn === "text" || builtIn === "varchar") return name;
  // For these two, a cast gives other text than the server prints: it drops the padding, or adds a mask.
  if (builtIn === "bpchar") return `textin(bpcharout(${name}))`;
  return builtIn === "inet" ? `textin(inet_out(${name}))` : `${name}::text`;
}

function asArray(name: string, remote: PostgresType, leaf: DataType): string {
  const isPlainText = ["text", "varchar", "bpchar"].includes(remote.builtIn);
  if (sameType(engineType(remote), leaf) && (leaf.kind !== "string" || isPlainText)) return name;
  return `${name}::${leaf.kind === "decimal" ? `numeric(1000,${leaf.scale})` : builtInFor(leaf)?.[0]}[]`;
}

/** SQL for the value in the binary form of `type`. A conversion rounds or truncates as Spark's does. */
function valueSql({ name: columnName, type }: Field, remote: PostgresType, isDeclared: boolean): string {
  const name = quoteName(columnName);
  const { leaf, depth } = leafOf(type);
  const own = engineType(remote);
  if (type.kind === "string") return asText(name, remote);
  const target = builtInFor(leaf)?.[0];
  if (target === undefined || leaf.kind === "void" || depth > 0 !== remote.isArray) {
    const reason = `cannot read ${remote.sql}${remote.isArray ? "[]" : ""} as ${typeName(type)}.`;
    throw new MillraceError("UNSUPPORTED_DATA_TYPE", reason, { column: columnName, hint: "Read it as STRING." });
  }
  if (depth > 0) return asArray(name, remote, leaf);
  if (type.kind === "decimal" && isDeclared) return `round(${name}::numeric, ${type.scale})`;
  if (sameType(own, type)) return name;
  if (INTEGER_KINDS.includes(type.kind) && FRACTION_KINDS.includes(own.kind)) return `trunc(${name})::${target}`;
  if (type.kind === "binary") return `convert_to(${asText(name, remote)}, 'UTF8')`;
  return own.kind === "string" ? `${asText(name, remote)}::${target}` : `${name}::${target}`;
}

/** `isDeclared` says that the user chose the field's type. */
export function remoteColumn(field: Field, remote: PostgresType, isDeclared: boolean, rules: TextRules): RemoteColumn {
  const value = valueSql(field, remote, isDeclared);
  const column = { field, value, remoteType: remote.isArray ? `${remote.sql}[]` : remote.sql };
  const { kind } = field.type;
  if (kind === "array" || (kind === "string" && !rules.isUtf8)) {
    return { ...column, equality: undefined, order: undefined };
  }
  if (field.type.kind === "decimal" && !isDeclared && (declaredScale(remote) ?? Infinity) > field.type.scale) {
    const rounded = `round(${value}, ${field.type.scale})`;
    return { ...column, equality: rounded, order: rounded, isRounded: true };
  }
  if (kind !== "string") return { ...column, equality: value, order: value };
  const byBytes = `${value} COLLATE "C"`;
  return { ...column, equality: rules.hasLooseCollation ? byBytes : value, order: byBytes };
}
