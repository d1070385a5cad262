import pl from "nodejs-polars";

const TYPES = {
  BIGINT: pl.Int64,
  INT: pl.Int32,
  DOUBLE: pl.Float64,
  BOOLEAN: pl.Bool,
  STRING: pl.String,
  DATE: pl.Date,
  TIMESTAMP_NTZ: pl.Datetime("us"),
};

/** Polars' schema for columns that are each a name and Millrace's type. */
export function polarsSchema(columns) {
  const typeOf = (type) => TYPES[type] ?? pl.Decimal(...type.match(/\d+/g).map(Number));
  return Object.fromEntries(columns.map(([name, type]) => [name, typeOf(type)]));
}
