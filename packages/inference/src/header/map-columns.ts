import { type Field, type MalformedPolicy, MillraceError, type Settings } from "@millrace/core/connector";
import { columnNames, headerKey } from "./column-names.js";

/** The columns of one file. Those from `namedWidth` on have no name, are empty so far, and may be missing. */
export interface HeaderLayout {
  readonly header: readonly string[] | undefined;
  readonly width: number;
  readonly namedWidth: number;
}

export interface MappingRules {
  readonly options: { readonly enforceSchema?: boolean; readonly mergeSchema?: boolean };
  readonly settings: Settings;
  readonly policy: MalformedPolicy;
  readonly isSpark: boolean;
}

/** Where the fields of a file's records go. Plain data. */
export interface Mapping {
  /** For each field of a record, its place in the schema, or -1. */
  readonly columns: readonly number[];
  /** How many empty fields may follow the last. */
  readonly padding: number;
  /** The place in the schema of the column for the text of malformed records, or -1. */
  readonly corruptColumn: number;
}

const SHOWN_NAMES = 30;

/** `orElse` is a way to read the file with the schema as it is, if there is one. */
function mismatch(
  reason: string,
  column: string | undefined,
  { header = [] }: HeaderLayout,
  orElse?: string,
): MillraceError {
  const names = header.slice(0, SHOWN_NAMES).join(", ") + (header.length > SHOWN_NAMES ? ", …" : "");
  const hint = `The header has: ${names}. Mend the schema${orElse === undefined ? "" : `, or ${orElse}`}.`;
  return new MillraceError("HEADER_MISMATCH", reason, { column, hint });
}

/**
 * Matches a file's fields to the schema: by name; or by position, where there is no header, or where the counts
 * agree and no name contradicts it. An inferred schema goes by name alone.
 */
export function mapColumns(
  layout: HeaderLayout,
  fields: readonly Field[],
  isInferred: boolean,
  rules: MappingRules,
): Mapping {
  const { options, settings, policy, isSpark } = rules;
  const { header, width, namedWidth } = layout;
  const keyOf = (name: string): string => headerKey(name, settings.caseSensitive);
  const names = columnNames(header, width, settings.caseSensitive);
  const isOwnColumn = names.some((name) => keyOf(name) === keyOf(policy.corruptField.name));
  const corruptColumn = isOwnColumn ? -1 : policy.corruptIndex({ kind: "struct", fields });
  const positions = fields.map((_, index) => index).filter((index) => index !== corruptColumn);
  const mapping = (columns: number[]): Mapping => {
    const padding = columns.length >= namedWidth ? Math.max(0, width - columns.length) : 0;
    return { columns, padding, corruptColumn };
  };
  const enforcesSchema = options.enforceSchema ?? (isSpark || undefined);
  if (enforcesSchema === true || (header === undefined && !(isInferred && options.mergeSchema)))
    return mapping(positions);

  const placeOfName = new Map(positions.map((index) => [keyOf(fields[index].name), index]));
  const byName = names.map((name) => placeOfName.get(keyOf(name)) ?? -1);
  const found = new Set(byName);
  const missing = positions.find((index) => !found.has(index));
  const countsAgree = positions.length >= namedWidth && positions.length <= width;
  const byPosition = countsAgree ? "set the option enforceSchema to true to read by position" : undefined;
  if (enforcesSchema === false) {
    const misplaced = positions.find((index, at) => byName[at] !== index);
    if (misplaced === undefined && countsAgree) return mapping(positions);
    throw mismatch(
      "the header does not have the schema's columns in their order.",
      fields[misplaced ?? -1]?.name,
      layout,
      missing === undefined ? "leave out the option enforceSchema to read by name" : byPosition,
    );
  }
  if (missing === undefined || isInferred || (options.mergeSchema && byName.some((index) => index >= 0))) {
    return mapping(byName.slice(0, Math.max(namedWidth, byName.findLastIndex((index) => index >= 0) + 1)));
  }
  if (countsAgree && byName.every((index, at) => index < 0 || index === positions[at])) return mapping(positions);
  const asNull = "set the option mergeSchema to true to read the column as null";
  const orElse = byName.some((index) => index >= 0) ? asNull : byPosition;
  throw mismatch("the header has no such column.", fields[missing].name, layout, orElse);
}
