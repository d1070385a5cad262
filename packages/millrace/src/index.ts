/// <reference types="@millrace/writer" preserve="true" />
export * from "@millrace/core";
export type { ArrowReadOptions, ArrowWriteOptions } from "@millrace/source-arrow";
export type { AvroReadOptions, AvroWriteOptions } from "@millrace/source-avro";
// These also bring in the option types that the connectors add to `read` and `write`.
export type { CsvReadOptions, CsvWriteOptions } from "@millrace/source-csv";
export type { DeltaReadOptions, DeltaWriteOptions, VacuumOptions, VacuumResult } from "@millrace/source-delta";
export type { ExcelReadOptions, ExcelWriteOptions } from "@millrace/source-excel";
export type { JdbcReadOptions, JdbcWriteOptions } from "@millrace/source-jdbc";
export type { JsonReadOptions, JsonWriteOptions } from "@millrace/source-json";
export type { OrcReadOptions, OrcWriteOptions } from "@millrace/source-orc";
export type { ParquetReadOptions, ParquetWriteOptions } from "@millrace/source-parquet";
export type { TextReadOptions, TextWriteOptions } from "@millrace/source-text";
export { type SparkConnectOptions, sparkConnect } from "@millrace/spark-connect";
export type { HttpOptions } from "@millrace/store-http";
export type { S3Options } from "@millrace/store-s3";
export { DeltaTable } from "./delta-table.js";
export { createSession, Session } from "./session.js";
export { http, s3 } from "./stores.js";
