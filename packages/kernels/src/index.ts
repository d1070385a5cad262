export { Arena, withArena } from "./arena.js";
export type { KernelBuffer } from "./buffer.js";
export { CsvFieldScanner, type CsvFieldSyntax, INCOMPLETE, isLineBreak } from "./csv-field-scanner.js";
export { KernelDictionary, type PlainWidth } from "./dictionary.js";
export type { Kernels } from "./generated/binary.js";
export { RecordGap, Seen } from "./json-kinds.js";
export { type CellFormat, type CsvQuoting, LinePrinter, type TextTarget, valueFormat } from "./line-printer.js";
export {
  type Callbacks,
  COMMON_MEMORY_START,
  type CommonMemory,
  type KernelMemory,
  kernelMemory,
  kernelsOn,
  newCommonMemory,
} from "./memory.js";
export { PageFault } from "./page-fault.js";
export { plainValueKind } from "./plain-kinds.js";
export { PrintKind } from "./print-kind.js";
export { groupRows, KeyRouter } from "./router.js";
export { BLOCK_FAULTS, snappyHeader } from "./snappy.js";
export { type StagedVector, stageable, stageBatch, stageRows, stageVector } from "./staging.js";
export { ValueKind } from "./value-kind.js";
export { type KernelZone, kernelZone } from "./zone.js";
