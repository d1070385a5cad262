import {
  type Context,
  checkOptionNames,
  type FileFormat,
  MillraceError,
  parseOptions,
  type Sink,
  structType,
  timeZone,
  type WriteRequest,
} from "@millrace/core/connector";
import { checkLayout, checkSingleFile, namesOneFile } from "./checks/request.js";
import { type FolderJob, openTask } from "./converting-writer.js";
import type { WrittenFile } from "./data/data-file-writer.js";
import { beginFolderWrite, type CheckedWrite } from "./folder-write.js";
import { WRITE_OPTIONS } from "./options.js";
import { beginSingleFileWrite } from "./single-file-write.js";

async function checkWrite(format: FileFormat, request: WriteRequest, context: Context): Promise<CheckedWrite> {
  const { fileSystem, settings } = context;
  checkOptionNames(`writing ${format.name}`, request.options, format.writeOptions ?? {}, WRITE_OPTIONS);
  if (!request.path) throw new MillraceError("PATH_NOT_GIVEN", `writing ${format.name} needs a path.`);
  const stated = parseOptions(WRITE_OPTIONS, request.options);
  const options = { singleFile: namesOneFile(format, request, stated), ...stated };
  if (options.timeZone !== undefined) timeZone(options.timeZone);
  if ((options.txnAppId === undefined) !== (options.txnVersion === undefined)) {
    throw new MillraceError("INVALID_OPTION", "txnAppId and txnVersion go together.");
  }
  checkLayout(request, settings);
  if (options.singleFile) checkSingleFile(request, options);
  const dataFields = request.schema.fields.filter(({ name }) => !request.partitionBy.includes(name));
  format.writer?.(structType(dataFields), request.options, settings);
  for (const warning of format.optionWarnings?.(request.options) ?? []) context.warn(warning);
  return { format, request, options, target: await fileSystem.realPath(fileSystem.resolve(request.path)) };
}

export function fileSink(format: FileFormat): Sink<FolderJob, WrittenFile[]> {
  return {
    begin: async (request, context) => {
      const write = await checkWrite(format, request, context);
      return write.options.singleFile ? beginSingleFileWrite(write, context) : beginFolderWrite(write, context);
    },
    openTask: async (job, task, context) => openTask(format, job, task, context),
  };
}
