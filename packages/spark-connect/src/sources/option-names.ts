// Spark passes over an option that it does not know. Here a misspelt one is an error, as it is on one machine, and so
// is one of Millrace's own that would change the rows or the files.
import { checkOptionNames, type JobContext, type Options, option } from "@millrace/core/connector";
import { refused, SparkOptions } from "./spark-options.js";

const TEXT = "encoding charset lineSep dateFormat timestampFormat timestampNTZFormat locale";
const RECORDS = "mode columnNameOfCorruptRecord multiLine samplingRatio enableDateTimeParsingFallback";
const CSV = `${TEXT} sep delimiter quote escape charToEscapeQuoteEscaping comment header nullValue emptyValue
  ignoreLeadingWhiteSpace ignoreTrailingWhiteSpace`;

const FOR_ANY_FILE = {
  reading: `recursiveFileLookup pathGlobFilter modifiedBefore modifiedAfter timeZone basePath mergeSchema
    ignoreMissingFiles ignoreCorruptFiles`,
  writing: "partitionOverwriteMode mergeSchema maxRecordsPerFile timeZone compression codec",
};

const BY_FORMAT = new Map([
  [
    "csv",
    {
      reading: `${CSV} ${RECORDS} inferSchema preferDate enforceSchema nanValue positiveInf negativeInf maxColumns
        maxCharsPerColumn unescapedQuoteHandling`,
      writing: `${CSV} quoteAll escapeQuotes extension`,
    },
  ],
  [
    "json",
    {
      reading: `${TEXT} ${RECORDS} primitivesAsString prefersDecimal inferTimestamp dropFieldIfAllNull useUnsafeRow
        allowComments allowUnquotedFieldNames allowSingleQuotes allowNumericLeadingZeros allowNonNumericNumbers
        allowBackslashEscapingAnyCharacter allowUnquotedControlChars`,
      writing: `${TEXT} ignoreNullFields`,
    },
  ],
  ["parquet", { reading: "datetimeRebaseMode int96RebaseMode", writing: "" }],
  ["orc", { reading: "", writing: "" }],
]);

const SPARK_NAMES = {
  compressionBlockBytes: "orc.compress.size",
  dictionary: "parquet.enable.dictionary",
  dictionaryKeyThreshold: "orc.dictionary.key.threshold",
  pageBytes: "parquet.page.size",
  positional: "orc.force.positional.evolution",
  rowGroupBytes: "parquet.block.size",
  rowGroupRows: "parquet.block.row.count.limit",
  rowIndexStride: "orc.row.index.stride",
  stripeBytes: "orc.stripe.size",
  stripeRows: "orc.stripe.row.count",
  verifyChecksums: "parquet.page.verify-checksum.enabled",
};

/** Each with the value, if it has one, under which it asks for what Spark does anyway. */
const CHANGE_THE_RESULT = {
  allowNoMatches: "false",
  badRecordsPath: undefined,
  binaryAsString: "false",
  decimalSeparator: ".",
  excel: "false",
  matchByFieldId: "false",
  maxBadRecords: undefined,
  nanosAsLong: "false",
  singleFile: "false",
  skipBlankRows: "false",
  skipRows: "0",
  upsertKeys: undefined,
};

const ONLY_TUNE = ["maxCompressionRatio", "maxPartitions", "targetFileSize"];

export function isFileFormat(format: string): boolean {
  return BY_FORMAT.has(format);
}

export function checkedOptions(
  action: "reading" | "writing",
  format: string,
  given: Options,
  context: JobContext,
): SparkOptions {
  const options = new SparkOptions(given);
  for (const [name, harmless] of Object.entries(CHANGE_THE_RESULT)) {
    const value = options.take(name);
    if (value === undefined || value.toLowerCase() === harmless) continue;
    throw refused(`Spark has nothing like the option ${name}.`, "Leave it out, or run this step on one machine.");
  }
  for (const name of ONLY_TUNE) {
    if (options.take(name) !== undefined)
      context.warn({ code: "OPTION_IGNORED", message: `Spark does not follow the option ${name}.` });
  }
  for (const [own, sparks] of Object.entries(SPARK_NAMES)) options.fill({ [sparks]: options.take(own) });

  const names = BY_FORMAT.get(format)?.[action];
  if (names === undefined) return options;
  const known = `${FOR_ANY_FILE[action]} ${names}`.trim().split(/\s+/);
  // Names with a dot are Hadoop's and its libraries', which Spark hands on.
  const plain = options.entries().filter(({ key }) => !key.includes("."));
  checkOptionNames(
    `${action} ${format} on Spark`,
    Object.fromEntries(plain.map(({ key, value }) => [key, value])),
    Object.fromEntries(known.map((name) => [name, option.text()])),
  );
  return options;
}
