import type { Options } from "../connector/options.js";
import type { TableCommand } from "../connector/rewrite.js";
import type { Buckets } from "../connector/write.js";
import type { ExplainMode } from "../plan/executor.js";
import type { CommonTable, ParsedQuery, QuerySyntax, TableName } from "../plan/query-syntax.js";
import type { Syntax } from "../plan/syntax.js";
import type { Field } from "../types/data-type.js";
import type { CatalogStatement, Properties } from "./catalog-statement.js";
import type { LanguageStatement } from "./language-statement.js";

type Path = readonly string[];

/** Where rows are kept: what follows USING. */
export interface Storage {
  readonly format?: string | undefined;
  readonly options: Options;
}

/** A query together with its text. */
export interface WrittenQuery extends ParsedQuery {
  readonly text: string;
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
  readonly properties?: Properties;
  readonly comment?: string;
  /** The table or view whose columns and layout are copied. */
  readonly like?: Path | undefined;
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

/** `column = value`, where the column may be a nested field. */
export interface Assignment {
  readonly path: Path;
  readonly value: Syntax;
}

/** One WHEN of a MERGE. `*` assigns each column the source's column of that name. */
export interface ChangeClause {
  readonly when: "matched" | "notMatched" | "notMatchedBySource";
  readonly condition: Syntax | undefined;
  readonly action: "delete" | "*" | readonly Assignment[];
}

/** MERGE, UPDATE or DELETE. */
export interface ChangeRows {
  readonly kind: "change";
  readonly operation: "MERGE" | "UPDATE" | "DELETE";
  readonly table: Path;
  readonly alias: string | undefined;
  readonly source?: QuerySyntax;
  readonly on?: Syntax;
  readonly clauses: readonly ChangeClause[];
  readonly evolvesSchema: boolean;
  /** What a WITH before the statement defines. */
  readonly commonTables?: readonly CommonTable[];
  /** The names in the source and in subqueries. */
  readonly tables: readonly TableName[];
}

export type Statement =
  | ChangeRows
  | { readonly kind: "language"; readonly statement: LanguageStatement }
  | { readonly kind: "catalog"; readonly statement: CatalogStatement }
  | {
      readonly kind: "optimize";
      readonly table: Path;
      readonly condition: Syntax | undefined;
      readonly zOrderBy: readonly Path[];
    }
  | { readonly kind: "restore"; readonly table: Path; readonly asOf: Readonly<Record<string, Syntax>> }
  | { readonly kind: "tableCommand"; readonly table: Path; readonly command: TableCommand }
  | { readonly kind: "query" | "describeQuery"; readonly query: ParsedQuery }
  | { readonly kind: "explain"; readonly mode: ExplainMode | "analyze"; readonly query: ParsedQuery }
  | CreateView
  | CreateTable
  | Insert
  | (Storage & { readonly kind: "insertDirectory"; readonly query: ParsedQuery })
  | { readonly kind: "drop"; readonly what: "table" | "view"; readonly table: Path; readonly mayBeMissing: boolean }
  | {
      readonly kind: "show";
      readonly what: "tables" | "views" | "databases" | "catalogs" | "current";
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
  | { readonly kind: "clearCache" }
  | { readonly kind: "use"; readonly database: string };
