import type { Options, OptionValue } from "../../connector/options.js";
import { option, parseOptions } from "../../connector/options.js";
import { newAttribute } from "../../plan/expression.js";
import type { Relation } from "../../plan/plan.js";
import type { Shape, StructType } from "../../types/data-type.js";
import { MillraceError } from "../../types/errors.js";
import { parseSchema, type SchemaInput } from "../../types/parse-schema.js";
import { optionsArgument, pathArgument, textArgument } from "../argument-checks.js";
import { DataFrame } from "../data-frame.js";
import { type AnyOptions, mergeOptions, type ReadOptions, splitPathOption } from "../format-options.js";
import type { LoadOptions, Paths } from "../reader.js";
import type { ActionOptions, SessionState } from "../session-state.js";

interface StreamSpec {
  readonly format: string;
  readonly options: Options;
  readonly schema?: StructType;
}

interface TriggerLimits extends ActionOptions {
  /** The most files in one batch. Default: all that have arrived. */
  readonly maxFilesPerTrigger?: number;
}

type StreamOptions<Format> = (ReadOptions<Format> & TriggerLimits) | TriggerLimits;

/** `session.readStream`. Each call gives a new reader and leaves this one as it is. */
export class DataStreamReader<Schema extends StructType = StructType> {
  readonly #session: SessionState;
  readonly #spec: StreamSpec;

  /** @internal */
  constructor(session: SessionState, spec: StreamSpec) {
    this.#session = session;
    this.#spec = spec;
  }

  /** A format of files, or `delta`. Default: `parquet`. */
  format(name: string): DataStreamReader<Schema> {
    return this.#with({ format: textArgument("a format", name) });
  }

  /** Sets an option of the format, or `maxFilesPerTrigger`. */
  option(name: string, value: OptionValue | null): DataStreamReader<Schema> {
    return this.options({ [textArgument("an option's name", name)]: value });
  }

  /** Sets several options. */
  options(options: AnyOptions): DataStreamReader<Schema> {
    return this.#with({ options: mergeOptions(this.#spec.options, options) });
  }

  /** The columns of the files, which must be declared. */
  schema<Fields extends Shape>(schema: StructType<Fields>): DataStreamReader<StructType<Fields>>;
  schema(schema: SchemaInput): DataStreamReader;
  schema(schema: SchemaInput): DataStreamReader {
    return this.#with({ schema: parseSchema(schema) });
  }

  /** A frame of the rows that arrive in a folder, a glob or a Delta table. Only `writeStream` runs it. */
  async load(paths?: Paths, given: LoadOptions = {}): Promise<DataFrame<Schema>> {
    const { format = this.#spec.format, schema = this.#spec.schema, signal, ...rest } = optionsArgument(given);
    const { path, options } = splitPathOption(mergeOptions(this.#spec.options, rest));
    const declared = schema === undefined ? undefined : parseSchema(schema);
    return this.#frameOf(
      { format, options, schema: declared, paths: [paths ?? path ?? []].flat().map(pathArgument) },
      { signal },
    );
  }

  /** The rows that arrive in a table of the catalog. */
  async table(name: string, action: ActionOptions = {}): Promise<DataFrame> {
    this.#session.localEngine("readStream");
    const own = await this.#session.tables.relation(name, this.#session.newJob(action));
    return this.#frameOf({ ...own, options: mergeOptions(own.options, this.#spec.options) }, action);
  }

  /** The rows of the CSV files that arrive. */
  async csv(paths: Paths, options?: StreamOptions<"csv">): Promise<DataFrame<Schema>> {
    return this.load(paths, { ...optionsArgument(options), format: "csv" });
  }

  /** The rows of the JSON files that arrive. */
  async json(paths: Paths, options?: StreamOptions<"json">): Promise<DataFrame<Schema>> {
    return this.load(paths, { ...optionsArgument(options), format: "json" });
  }

  /** The rows of the Parquet files that arrive. */
  async parquet(paths: Paths, options?: StreamOptions<"parquet">): Promise<DataFrame<Schema>> {
    return this.load(paths, { ...optionsArgument(options), format: "parquet" });
  }

  /** The lines of the text files that arrive, in the column `value`. */
  async text(paths: Paths, options?: StreamOptions<"text">): Promise<DataFrame<Schema>> {
    return this.load(paths, { schema: "value string", ...optionsArgument(options), format: "text" });
  }

  /** The rows of the ORC files that arrive. */
  async orc(paths: Paths, options?: StreamOptions<"orc">): Promise<DataFrame<Schema>> {
    return this.load(paths, { ...optionsArgument(options), format: "orc" });
  }

  async #frameOf<Own extends StructType>(given: Relation, action: ActionOptions): Promise<DataFrame<Own>> {
    const engine = this.#session.localEngine("readStream");
    const refusal = (): MillraceError =>
      new MillraceError("UNSUPPORTED_FEATURE", `readStream cannot read "${given.format}".`, {
        hint: "It reads folders of files, and Delta tables.",
      });
    if (["kafka", "socket", "rate", "jdbc"].includes(given.format.toLowerCase())) throw refusal();
    const { maxFilesPerTrigger } = parseOptions({ maxFilesPerTrigger: option.integer(1) }, given.options);
    const options = mergeOptions(given.options, { maxFilesPerTrigger: null });
    const relation = { ...given, options, isStreaming: true, maxFilesPerTrigger };
    const { fields } = await engine.load(relation, this.#session.newJob(action));
    if (engine.tableOf(relation).increments === undefined) throw refusal();
    return new DataFrame(this.#session, { kind: "scan", relation, output: fields.map(newAttribute) });
  }

  #with<Next extends StructType>(change: Partial<StreamSpec>): DataStreamReader<Next> {
    return new DataStreamReader(this.#session, { ...this.#spec, ...change });
  }
}
