// The functions that JavaScript can call. `build.mjs` derives their TypeScript types.

export {
  appendBits,
  appendEqualBits,
  areAllSet,
  countSetBits,
  countWord,
  fillSequence,
  fillWords,
  lookUpWords,
} from "./bits";
export { readCsvRecords } from "./csv/columns";
export { csvPosition, newCsvReader, setCsvColumn, setCsvMarks, setCsvNullText, setCsvRules } from "./csv/reader";
export { appendUsedByteArrays, intern32, intern64, internByteArrays } from "./dictionary";
export { appendRange, appendRows, gatherBits, gatherFixed, gatherOffsets, gatherStrings } from "./engine/append";
export { clearColumn, columnBytes, releaseColumn } from "./engine/column";
export { hashPartition, limitGroups, markKeyChanges, rangePartition } from "./engine/compare-keys";
export { encodeKeys } from "./engine/encode-keys";
export { combineEntries, internKeys, replaceKnownCodes } from "./engine/group-table";
export { fillBitmapIndex, fillHashIndex, hashJoinKeys, probeIndex } from "./engine/join-index";
export { appendPacked, packBatch, packBuckets } from "./engine/pack";
export { sortKeys } from "./engine/sort-keys";
export { mapCharacters } from "./functions/map-characters";
export {
  combineIntegers,
  compareColumns,
  compareStrings,
  integersToDoubles,
  listPassingRows,
  listSetBits,
  rescaleIntegers,
  sumByGroup,
} from "./functions/numbers";
export { beginMatching, regexExtract, regexReplace, regexSplit, regexStackBytes, regexTest } from "./functions/regex";
export {
  characterLengths,
  concatenate,
  likePieces,
  replaceText,
  reverseText,
  splitPart,
  substring,
  substringIndex,
  trimSpaces,
} from "./functions/strings";
export { clockFields, dateFields, formatTimes } from "./functions/times";
export { newJsonColumn, packFlags, setJsonArrays, setJsonChild, setJsonContents } from "./json/column";
export { findArrayCut, newArrayCutter } from "./json/cut-array";
export { newShape, passKnownRecords, setShapeLinks, setShapeValues } from "./json/infer";
export { addKey, findKey, newKeyBuckets, newKeySet } from "./json/keys";
export { jsonNestedValues, readJsonRecords } from "./json/read";
export { jsonRunEnd } from "./json/syntax";
export { lz4Decompress } from "./lz4";
export { allocate, allocatedBytes, allocateZeros, append, free, moveBytes, releaseBuffer, reserve } from "./memory";
export { appendValueHashes, bloomFilterMayHold, fillBloomFilter } from "./parquet/bloom-filter";
export {
  appendByteArrayExtremes,
  appendDoubleExtremes,
  appendFlagExtremes,
  appendFloatExtremes,
  appendInt32Extremes,
  appendInt64Extremes,
  appendInt128Extremes,
} from "./parquet/extremes";
export {
  appendByteArrays,
  appendFlags,
  appendPackedFlags,
  appendPlain32,
  appendPlain64,
  appendPlain128,
} from "./parquet/plain";
export { appendDeltaStrings, appendDeltas } from "./parquet/read-delta";
export { newHybridDecoder, readHybrid, readHybridBits, skipHybridRun, startHybrid } from "./parquet/read-hybrid";
export { joinStreams, readByteArrays } from "./parquet/read-plain";
export { appendLevels, expandLists, stopAtNulls, totalLength } from "./parquet/shred";
export { appendHybridIds, appendHybridLevels, appendRun } from "./parquet/write-hybrid";
export { newPrintColumn, setPrintChild, setPrintClosing, setPrintStyle, setPrintVector } from "./print/column";
export { newCsvQuoting, setCsvQuotes } from "./print/csv-text";
export { printLines } from "./print/lines";
export { appendKeys, findWord, groupRows } from "./routing";
export { snappyCompress, snappyDecompress, snappyStore } from "./snappy";
export { newValueColumn, setCheckBounds, setValueKind } from "./text/value-column";
export { newZone } from "./text/zone";
