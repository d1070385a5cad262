import type { FileReadOptions, FileWriteOptions, Plugin } from "@millrace/core";
import { excelFormat } from "./format.js";

export interface ExcelReadOptions extends FileReadOptions {
  /** A sheet's name, or its number from 1. Default: the first that is visible. */
  sheet?: string | number;
  /** The cells to read, header included: `B3:F100`, `B3`, `B:F` or `'Sales 2024'!A1:C9`. */
  range?: string;
  /** Gives a row for each sheet, with its `number`, its `name` and whether it `isVisible`, in place of the cells. */
  listSheets?: boolean;
  /** Default: detected. */
  header?: boolean;
  /** The number of rows above the table. Default: titles are detected. */
  skipRows?: number;
  /** Default: true, except in a workbook that Millrace wrote. */
  skipBlankRows?: boolean;
  /** With false, every column is a string. Default: true. */
  inferSchema?: boolean;
  /** Matches a declared schema to the columns by their place, whatever the header says. */
  enforceSchema?: boolean;
  /** A text that stands for null. */
  nullValue?: string;
  /** What a cell such as `#N/A` is read as. Default: null, with a warning. */
  errorCells?: "null" | "text" | "fail";
  /** Whether the value of merged cells stands in the first or in all of them. Default: the first, with a warning. */
  mergedCells?: "first" | "fill";
  /** What happens to a row that does not fit the schema. Default: "failFast". */
  mode?: "permissive" | "dropMalformed" | "failFast";
  columnNameOfCorruptRecord?: string;
  /** For text cells in a column that is declared as a date, a timestamp or a number. */
  dateFormat?: string;
  timestampFormat?: string;
  timestampNTZFormat?: string;
  decimalSeparator?: "." | ",";
  /** A large part of the workbook that grows more than this many times is refused. Default: 200. */
  maxCompressionRatio?: number;
}

export interface ExcelWriteOptions extends FileWriteOptions {
  /** The sheet's name. Default: `Sheet1`. */
  sheet?: string;
  /** Default: true. */
  header?: boolean;
  /** What happens to a value that Excel would change, such as a number of 16 digits. Default: "error". */
  inexactValues?: "error" | "text" | "round";
}

declare module "@millrace/core" {
  interface ReadOptionsByFormat {
    excel: ExcelReadOptions;
  }
  interface WriteOptionsByFormat {
    excel: ExcelWriteOptions;
  }
}

/**
 * Reads and writes `.xlsx` workbooks.
 *
 * ```ts
 * const sales = await createSession({ plugins: [excel()] }).read.excel("report.xlsx", { sheet: "Sales" });
 * ```
 */
export function excel(): Plugin {
  return { name: "excel", module: { url: import.meta.url, exportName: "excel" }, formats: [excelFormat] };
}
