// Avro's schema, from its JSON. A name stands for the type that was defined under it, so the result may have cycles.
import { MillraceError } from "@millrace/core/connector";

const PRIMITIVES = ["null", "boolean", "int", "long", "float", "double", "bytes", "string"] as const;

interface Annotated {
  readonly logicalType?: string | undefined;
  readonly precision?: number | undefined;
  readonly scale?: number | undefined;
  /** The type that Spark wrote as this one, where Avro has no logical type for it. */
  readonly sparkType?: string | undefined;
}

interface Named {
  /** With its namespace. */
  readonly name: string;
  readonly aliases: readonly string[];
}

export interface AvroField extends Named {
  readonly type: AvroType;
  /** As JSON. `undefined` if the field has none. */
  readonly defaultValue: unknown;
}

export type RecordType = Named & { readonly kind: "record"; readonly fields: AvroField[] };
export type EnumType = Named & {
  readonly kind: "enum";
  readonly symbols: readonly string[];
  readonly fallback: unknown;
};
export type UnionType = { readonly kind: "union"; readonly members: readonly AvroType[] };

export type AvroType = Annotated &
  (
    | { readonly kind: (typeof PRIMITIVES)[number] }
    | RecordType
    | EnumType
    | UnionType
    | (Named & { readonly kind: "fixed"; readonly size: number })
    | { readonly kind: "array" | "map"; readonly items: AvroType }
  );

type Json = Readonly<Record<string, unknown>>;

const MAX_DEPTH = 200;

function fail(reason: string): never {
  throw new Error(reason);
}

function textIn(json: Json, key: string): string | undefined {
  return typeof json[key] === "string" ? json[key] : undefined;
}

function wholeIn(json: Json, key: string): number | undefined {
  const value = json[key];
  return typeof value === "number" && Number.isInteger(value) && value >= 0 ? value : undefined;
}

function listIn(json: Json, key: string): readonly unknown[] {
  return Array.isArray(json[key]) ? json[key] : fail(`"${key}" must be a list`);
}

function objectOf(json: unknown): Json {
  return typeof json === "object" && json !== null ? (json as Json) : fail(`${JSON.stringify(json)} is no type`);
}

function aliasesIn(json: Json): string[] {
  return Array.isArray(json.aliases) ? json.aliases.map(String) : [];
}

function fullName(name: string, namespace: string): string {
  return name.includes(".") || namespace === "" ? name : `${namespace}.${name}`;
}

/** A type's name without its namespace. */
export function shortName(name: string): string {
  return name.slice(name.lastIndexOf(".") + 1);
}

class SchemaParser {
  private readonly named = new Map<string, AvroType>();

  parse(given: unknown, namespace: string, depth: number): AvroType {
    if (depth > MAX_DEPTH) fail("it is nested too deeply");
    if (typeof given === "string") return this.byName(given, namespace);
    if (Array.isArray(given)) {
      const members = given.map((member) => this.parse(member, namespace, depth + 1));
      return members.some(({ kind }) => kind === "union") ? fail("a union holds a union") : { kind: "union", members };
    }
    const json = objectOf(given);
    const annotations = {
      logicalType: textIn(json, "logicalType"),
      precision: wholeIn(json, "precision"),
      scale: wholeIn(json, "scale"),
      sparkType: textIn(json, "spark.sql.catalyst.type"),
    };
    switch (json.type) {
      case "array":
      case "map":
        return {
          kind: json.type,
          items: this.parse(json.type === "map" ? json.values : json.items, namespace, depth + 1),
        };
      case "fixed":
        return this.define({
          ...annotations,
          ...this.nameIn(json, namespace),
          kind: "fixed",
          size: wholeIn(json, "size") ?? fail("a fixed type has no size"),
        });
      case "enum":
        return this.define({
          ...this.nameIn(json, namespace),
          kind: "enum",
          symbols: listIn(json, "symbols").map(String),
          fallback: json.default,
        });
      case "record":
      case "error":
        return this.record(json, namespace, depth);
      default: {
        const type = this.parse(json.type, namespace, depth + 1);
        return PRIMITIVES.some((kind) => kind === json.type) ? { ...type, ...annotations } : type;
      }
    }
  }

  private byName(name: string, namespace: string): AvroType {
    const kind = PRIMITIVES.find((primitive) => primitive === name);
    if (kind !== undefined) return { kind };
    return (
      this.named.get(fullName(name, namespace)) ?? this.named.get(name) ?? fail(`the type "${name}" is not defined`)
    );
  }

  private nameIn(json: Json, namespace: string): Named {
    const name = textIn(json, "name") ?? fail(`a type of the kind ${json.type} has no name`);
    return { name: fullName(name, textIn(json, "namespace") ?? namespace), aliases: aliasesIn(json) };
  }

  private define<Type extends AvroType & Named>(type: Type): Type {
    this.named.set(type.name, type);
    return type;
  }

  private record(json: Json, outer: string, depth: number): RecordType {
    const record = this.define<RecordType>({ ...this.nameIn(json, outer), kind: "record", fields: [] });
    const namespace = record.name.slice(0, Math.max(0, record.name.lastIndexOf(".")));
    for (const field of listIn(json, "fields").map(objectOf)) {
      const name = textIn(field, "name") ?? fail("a field has no name");
      const type = this.parse(field.type, namespace, depth + 1);
      record.fields.push({ name, aliases: aliasesIn(field), type, defaultValue: field.default });
    }
    if (new Set(record.fields.map(({ name }) => name)).size < record.fields.length) fail("two fields have one name");
    return record;
  }
}

/** Parses the schema of a file, or that of the option `avroSchema`. The errors of the two differ. */
export function parseAvroSchema(text: string, origin: "file" | "option"): AvroType {
  try {
    return new SchemaParser().parse(JSON.parse(text), "", 0);
  } catch (cause) {
    const reason = `is not an Avro schema: ${cause instanceof Error ? cause.message : cause}.`;
    if (origin === "file") throw new MillraceError("CORRUPT_FILE", `the schema in its header ${reason}`, { cause });
    throw new MillraceError("INVALID_OPTION", `option "avroSchema" ${reason}`, { cause });
  }
}

/** The members of a union that are not null. Any other type is its own only member. */
export function valueMembers(type: AvroType): readonly AvroType[] {
  return type.kind === "union" ? type.members.filter(({ kind }) => kind !== "null") : [type];
}
