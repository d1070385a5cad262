import type { Options } from "../connector/options.js";
import type { Buckets } from "../connector/write.js";
import type { ExplainMode } from "../plan/executor.js";
import type { ParsedQuery } from "../plan/query-syntax.js";
import type { Field } from "../types/data-type.js";

type Path = readonly string[];

/** Where rows are kept: what follows USING. */
export interface Storage {
  readonly format?: string | undefined;
  readonly options: Options;
}

export interface ViewColumn {
  readonly name: string;
  readonly comment: string | undefined;
}

export interface CreateView {
  readonly kind: "createView";
  readonly name: string;
  readonly isGlobal: boolean;
  readonly replaces: boolean;
  readonly source:
    | { readonly query: ParsedQuery; readonly columns: readonly ViewColumn[] | undefined }
    | (Storage & { readonly fields: readonly Field[] | undefined });
}

export interface CreateTable extends Storage {
  readonly kind: "createTable";
  readonly table: Path;
  readonly ifExists: "error" | "ignore" | "overwrite";
  readonly fields?: readonly Field[] | undefined;
  readonly partitionBy?: readonly string[] | undefined;
  readonly buckets?: Buckets | undefined;
  readonly sortBy?: readonly string[] | undefined;
  readonly query?: ParsedQuery | undefined;
  readonly properties?: Options;
}

export interface Insert {
  readonly kind: "insert";
  readonly table: Path;
  readonly overwrite: boolean;
  /** The fixed values, as text. */
  readonly partition: Readonly<Record<string, string | null>>;
  readonly columns: readonly string[] | "byName" | undefined;
  readonly query: ParsedQuery;
}

export type Statement =
  | { readonly kind: "query" | "describeQuery"; readonly query: ParsedQuery }
  | { readonly kind: "explain"; readonly mode: ExplainMode | "analyze"; readonly query: ParsedQuery }
  | CreateView
  | CreateTable
  | Insert
  | (Storage & { readonly kind: "insertDirectory"; readonly query: ParsedQuery })
  | { readonly kind: "drop"; readonly what: "table" | "view"; readonly table: Path; readonly mayBeMissing: boolean }
  | {
      readonly kind: "show";
      readonly what: "tables" | "views" | "databases";
      readonly database?: string | undefined;
      readonly pattern: string;
    }
  | { readonly kind: "describe"; readonly table: Path; readonly isExtended: boolean }
  | { readonly kind: "showColumns" | "refresh" | "truncate"; readonly table: Path }
  | {
      readonly kind: "cache" | "uncache";
      readonly table: Path;
      readonly query?: ParsedQuery | undefined;
      readonly mayBeMissing?: boolean;
    }
  | { readonly kind: "use"; readonly database: string };
