// Spark stores char(n) and varchar(n) as string, with the declared type as text in the field's metadata.
import type { DataType, StructType } from "@millrace/core/connector";

const DECLARED_TYPE = "__CHAR_VARCHAR_TYPE_STRING";
/** A quoted name, which is passed over, or a type of text that is not a field's name. */
const TEXT_TYPE = /`(?:[^`]|``)*`|\b(?:(?:var)?char\s*\(\s*(\d+)\s*\)|string\b(?!\s*:))/gi;

export interface LengthLimit {
  readonly column: string;
  readonly declared: string;
  /** A condition that holds in the rows whose strings are short enough. */
  readonly sql: string;
}

/** A name as Spark's SQL quotes it. */
export function quoteName(name: string): string {
  return `\`${name.replaceAll("`", "``")}\``;
}

/** Takes one of `limits` for each string in the type, in the order in which the type's text names them. */
function conditionsOf(value: string, type: DataType, limits: (string | undefined)[], depth: number): string[] {
  const forAll = (list: string, itemType: DataType): string[] => {
    const item = `item${depth}`;
    return conditionsOf(item, itemType, limits, depth + 1).map(
      (condition) => `${value} IS NULL OR forall(${list}, ${item} -> ${condition})`,
    );
  };
  switch (type.kind) {
    case "string": {
      const limit = limits.shift();
      return limit === undefined ? [] : [`${value} IS NULL OR length(${value}) <= ${limit}`];
    }
    case "array":
      return forAll(value, type.element);
    case "map":
      return [...forAll(`map_keys(${value})`, type.key), ...forAll(`map_values(${value})`, type.value)];
    case "struct":
      return type.fields.flatMap((field) =>
        conditionsOf(`${value}.${quoteName(field.name)}`, field.type, limits, depth),
      );
    default:
      return [];
  }
}

/** The limits that a table's columns, and the fields of its structs, declare. */
export function lengthLimits({ fields }: StructType, parents: readonly string[] = []): LengthLimit[] {
  return fields.flatMap(({ name, type, metadata }) => {
    const path = [...parents, name];
    const declared = metadata?.[DECLARED_TYPE];
    if (typeof declared !== "string") return type.kind === "struct" ? lengthLimits(type, path) : [];
    const limits = [...declared.matchAll(TEXT_TYPE)].filter(([text]) => text[0] !== "`").map(([, limit]) => limit);
    const conditions = conditionsOf(path.map(quoteName).join("."), type, limits, 0);
    return conditions.map((sql) => ({ column: path.join("."), declared, sql }));
  });
}
