// Variables, functions and scripts.
import type { ParsedQuery, QuerySyntax, TableName } from "../plan/query-syntax.js";
import type { Syntax } from "../plan/syntax.js";
import type { DataType, Field } from "../types/data-type.js";

type Path = readonly string[];

/** An expression, with the names that must be loaded before it is analysed. */
export interface ParsedExpression {
  readonly syntax: Syntax;
  readonly tables: readonly TableName[];
}

export interface FunctionParameter {
  readonly name: string;
  readonly type: DataType;
  readonly initial: Syntax | undefined;
}

export interface CreateFunction {
  readonly kind: "createFunction";
  readonly name: Path;
  readonly isTemporary: boolean;
  readonly ifExists: "error" | "ignore" | "overwrite";
  readonly parameters: readonly FunctionParameter[];
  /** Without `type` or `columns`, the result has the body's. */
  readonly body:
    | { readonly value: Syntax; readonly type: DataType | undefined }
    | { readonly query: QuerySyntax; readonly columns: readonly Field[] | undefined };
  readonly tables: readonly TableName[];
  /** The whole statement. */
  readonly text: string;
}

export type FunctionStatement =
  | CreateFunction
  | {
      readonly kind: "dropFunction";
      readonly name: Path;
      readonly isTemporary: boolean;
      readonly mayBeMissing: boolean;
    }
  | { readonly kind: "showFunctions"; readonly pattern: string };

export interface ExecuteImmediate {
  readonly kind: "executeImmediate";
  readonly text: ParsedExpression;
  readonly into: readonly Path[];
  readonly using: readonly ParsedExpression[];
}

export type VariableStatement =
  | {
      readonly kind: "declare";
      readonly names: readonly Path[];
      readonly replaces: boolean;
      readonly type: DataType | undefined;
      readonly initial: ParsedExpression | undefined;
    }
  /** A list has a value for each target, and a query gives one row. */
  | {
      readonly kind: "setVariables";
      readonly targets: readonly Path[];
      readonly values: readonly ParsedExpression[] | ParsedQuery;
    }
  | { readonly kind: "dropVariable"; readonly name: Path; readonly mayBeMissing: boolean };

/** A part of a script. Labels are in lower case. */
export type ScriptStep =
  /** An ordinary statement, as a part of the script's text. It is parsed when it runs, with the variables of that time. */
  | { readonly kind: "statement"; readonly start: number; readonly end: number }
  | { readonly kind: "block"; readonly label: string | undefined; readonly body: readonly ScriptStep[] }
  /** IF or CASE. A branch without a condition is the ELSE. */
  | {
      readonly kind: "choice";
      readonly branches: readonly { readonly condition?: ParsedExpression; readonly body: readonly ScriptStep[] }[];
    }
  | {
      readonly kind: "loop";
      readonly label: string | undefined;
      readonly whileTrue?: ParsedExpression;
      readonly until?: ParsedExpression;
      readonly body: readonly ScriptStep[];
    }
  | {
      readonly kind: "for";
      readonly label: string | undefined;
      readonly row: string | undefined;
      readonly query: ParsedQuery;
      readonly body: readonly ScriptStep[];
    }
  | { readonly kind: "leave" | "iterate"; readonly label: string };

export type LanguageStatement =
  | FunctionStatement
  | VariableStatement
  | ExecuteImmediate
  | { readonly kind: "script"; readonly source: string; readonly block: ScriptStep };
