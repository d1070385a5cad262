export type { ColumnInfo, CreateTableOptions, DatabaseInfo, SessionCatalog, TableInfo } from "./api/catalog.js";
export { Column } from "./api/column.js";
export { DataFrame } from "./api/data-frame.js";
export type {
  FileReadOptions,
  FileWriteOptions,
  ReadOptionsByFormat,
  WriteOptionsByFormat,
} from "./api/format-options.js";
export type { CollectOptions, Profile } from "./api/frame-actions.js";
export type { GroupedData } from "./api/grouped-data.js";
export type { DataStreamReader } from "./api/incremental/stream-reader.js";
export type { DataStreamWriter } from "./api/incremental/stream-writer.js";
export type { StreamingProgress, StreamingQuery } from "./api/incremental/streaming-query.js";
export type { MissingValues } from "./api/missing-values.js";
export { Observation } from "./api/observation.js";
export type { DataFrameReader } from "./api/reader.js";
export type { RuntimeConfig } from "./api/runtime-config.js";
export { createSession, Session, type SqlParameters } from "./api/session.js";
export type { SessionBuilder } from "./api/session-builder.js";
export type { SessionOptions } from "./api/session-options.js";
export type { ActionOptions } from "./api/session-state.js";
export type { FrameStatistics } from "./api/statistics.js";
export type { DataFrameWriterV2 } from "./api/table-writer.js";
export type { UdfRegistration, UserDefinedFunction } from "./api/user-functions.js";
export { Window, type WindowSpec } from "./api/window.js";
export type { DataFrameWriter } from "./api/writer.js";
export type { WriteResult } from "./connector/write.js";
export type { OperatorMetrics, OperatorProfile, Plugin, Progress, ScanProfile } from "./plan/executor.js";
export { MillraceError } from "./types/errors.js";
export type { Row } from "./types/js-types.js";
export type { Warning } from "./types/settings.js";
