// The statements that define, alter and list what is in the catalog, beside CREATE TABLE.
import type { Field } from "../types/data-type.js";
import type { ViewColumn, WrittenQuery } from "./statement.js";

type Path = readonly string[];

export type Properties = Readonly<Record<string, string>>;

/** The values of some partition columns, as text. */
export type PartitionSpec = Readonly<Record<string, string | null>>;

/** A change to properties, in which `undefined` removes one. */
export type PropertyChanges = Readonly<Record<string, string | undefined>>;

export type DatabaseStatement =
  | {
      readonly kind: "createDatabase";
      readonly database: Path;
      readonly mayExist: boolean;
      readonly comment?: string;
      readonly location?: string;
      readonly properties: Properties;
    }
  | { readonly kind: "alterDatabase"; readonly database: Path; readonly properties: PropertyChanges }
  | {
      readonly kind: "dropDatabase";
      readonly database: Path;
      readonly mayBeMissing: boolean;
      readonly cascades: boolean;
    }
  | { readonly kind: "describeDatabase"; readonly database: Path; readonly isExtended: boolean };

/** A view that is kept in the catalog. */
export interface CreateStoredView {
  readonly kind: "createStoredView";
  readonly table: Path;
  readonly ifExists: "error" | "ignore" | "overwrite";
  readonly columns?: readonly ViewColumn[] | undefined;
  readonly comment?: string | undefined;
  readonly properties?: Properties | undefined;
  readonly query: WrittenQuery;
}

export interface ChangeColumn {
  readonly kind: "changeColumn";
  readonly name: string;
  /** The column under its new name and type, if they are given. */
  readonly declared?: Field;
  /** `undefined` removes a key. */
  readonly metadata: Readonly<Record<string, unknown>>;
}

export type Alteration =
  | ChangeColumn
  | { readonly kind: "rename"; readonly to: Path }
  | { readonly kind: "properties"; readonly properties: PropertyChanges }
  | { readonly kind: "comment"; readonly comment: string | undefined }
  | { readonly kind: "addColumns"; readonly fields: readonly Field[] }
  | { readonly kind: "query"; readonly query: WrittenQuery };

export interface Alter {
  readonly kind: "alter";
  readonly what: "table" | "view";
  readonly table: Path;
  readonly alteration: Alteration;
}

export interface PartitionStatement {
  readonly kind: "partitions";
  readonly operation: "SHOW" | "ADD" | "DROP" | "TRUNCATE";
  readonly table: Path;
  readonly specs: readonly PartitionSpec[];
  /** IF EXISTS or IF NOT EXISTS. */
  readonly isLenient: boolean;
}

export type CatalogStatement =
  | DatabaseStatement
  | CreateStoredView
  | Alter
  | PartitionStatement
  | { readonly kind: "showProperties"; readonly table: Path; readonly key: string | undefined }
  | { readonly kind: "showCreate"; readonly table: Path }
  | { readonly kind: "describeColumn"; readonly table: Path; readonly column: string };
