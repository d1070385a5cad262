import type { Plugin } from "@millrace/core";
import { Warehouse } from "./catalog/warehouse.js";
import { fileSink } from "./sink.js";

// For table formats, which write data files as this package does and commit them in their own way.
export { checkLayout } from "./checks/request.js";
export { type DataFileJob, DataFileWriter, type WrittenFile } from "./data/data-file-writer.js";
export { DATA_FILE_OPTIONS } from "./options.js";

declare module "@millrace/core" {
  interface FileWriteOptions {
    /** `dynamic` overwrites only the partitions that get rows. Default: `static`, the whole folder. */
    partitionOverwriteMode?: "static" | "dynamic" | "STATIC" | "DYNAMIC";
    /** Lets an append have other columns than the folder, or wider types. */
    mergeSchema?: boolean;
    maxRecordsPerFile?: number;
    /** Starts a new file at about this size: bytes, or such as `"128MB"`. */
    targetFileSize?: number | string;
    /** Writes exactly the named file, and no folder. */
    singleFile?: boolean;
    /** With `txnVersion`: the write does nothing if this application has committed that version, or a later one. */
    txnAppId?: string;
    txnVersion?: number;
    /** A write that would make more partitions is refused. Default: 20,000. */
    maxPartitions?: number;
    /** The zone of timestamps that are written as text. Default: the session's. */
    timeZone?: string;
  }
}

/** Makes the session's file formats writable, with save modes, `partitionBy` and tables. */
export function writer(): Plugin {
  return {
    name: "writer",
    module: { url: import.meta.url, exportName: "writer" },
    fileSink,
    catalog: (folder) => new Warehouse(folder),
  };
}
