import {
  type DecodedBatch,
  type FormatReader,
  MillraceError,
  parseSchema,
  type StructType,
  sameType,
  vectorFromValues,
} from "@millrace/core/connector";
import type { ReadOptions } from "../options.js";
import { openWorkbook } from "./workbook.js";

const SCHEMA: StructType = parseSchema("number int, name string, isVisible boolean");

/** The reader for the option `listSheets`, which gives a row for each sheet. */
export function sheetListReader({ maxCompressionRatio }: ReadOptions): FormatReader {
  return {
    inferSchema: async () => SCHEMA,

    checkSchema(schema) {
      if (sameType(schema, SCHEMA)) return;
      throw new MillraceError("UNSUPPORTED_OPERATION", "a list of sheets has its own schema.", {
        hint: "Leave yours out.",
      });
    },

    async *decode(file, _piece, { schema }): AsyncGenerator<DecodedBatch> {
      const { sheets } = await openWorkbook(file, maxCompressionRatio);
      const columns = schema.fields.map(({ type }) => {
        const values = sheets.map(({ name, isVisible }, index) =>
          type.kind === "int" ? index + 1 : type.kind === "string" ? name : isVisible,
        );
        return vectorFromValues(type, values);
      });
      yield { length: sheets.length, columns };
    },
  };
}
