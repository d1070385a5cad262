// The commands, their flags and their help.

import { Command, InvalidArgumentError, Option } from "commander";
import { FILE_FORMATS } from "../file-formats.js";
import type { OptionFlags } from "./input.js";
import type { Run, SessionFlags } from "./run.js";

/** Filled in by the build. */
declare const PACKAGE_VERSION: string;

export type Perform = (flags: SessionFlags, command: (run: Run) => Promise<void>) => Promise<void>;

const INPUT = "a file, a folder, a quoted glob, a postgres:// URL, or - for standard input";

function wholeNumber(text: string): number {
  if (/^\d+$/.test(text)) return Number(text);
  throw new InvalidArgumentError("Give a whole number.");
}

function addOption(text: string, earlier: OptionFlags = {}): OptionFlags {
  const equals = text.indexOf("=");
  if (equals < 1) throw new InvalidArgumentError("Write it as name=value.");
  return { ...earlier, [text.slice(0, equals)]: text.slice(equals + 1) };
}

function addNames(text: string, earlier: readonly string[] = []): string[] {
  return [...earlier, ...text.split(",").map((name) => name.trim())];
}

function addText(text: string, earlier: readonly string[] = []): string[] {
  return [...earlier, text];
}

function examples(...lines: string[]): string {
  return `\nExamples:\n${lines.map((line) => `  millrace ${line}`).join("\n")}`;
}

function withSessionFlags(command: Command): Command {
  return command
    .option("--threads <count>", "default: one for each core", wholeNumber)
    .option("--memory-limit <size>", "such as 512MB; past it, work spills to disk")
    .option("--time-zone <zone>", "default: UTC")
    .addOption(new Option("--defaults <whose>", "what unset options mean").choices(["millrace", "spark"]));
}

function readingCommand(program: Command, name: string, description: string): Command {
  return program
    .command(name)
    .description(description)
    .argument("<in>", INPUT)
    .option(
      "--from <format>",
      `${[...FILE_FORMATS.keys()].join(", ")}, delta or jdbc; default: from the extension or the folder`,
    )
    .option("--schema <schema>", "DDL, Spark's schema JSON, or a file that holds either")
    .option("--option <name=value>", "an option for reading; may be repeated", addOption)
    .option("--table <name>", "the table, for the URL of a database")
    .option("--where <condition>", "keep the rows for which this SQL condition holds; may be repeated", addText)
    .option("--select <columns>", "columns or SQL expressions, with commas between; may be repeated", addText);
}

const CONVERT_EXAMPLES = [
  "convert orders.csv orders.parquet",
  'convert "orders/*.csv" out/orders --where "qty > 0" --partition-by region --mode overwrite',
  "convert postgres://localhost/shop orders.csv.gz --table orders",
  "convert out/orders - --to json | head",
];
const SQL_EXAMPLES = [
  "sql -e 'SELECT region, sum(qty) FROM parquet.`out/orders` GROUP BY region'",
  "sql -f report.sql --format csv > report.csv",
];

function addCommands(program: Command, perform: Perform): void {
  readingCommand(program, "convert", "copy rows from one format or place to another")
    .argument("<out>", "a file, a folder, a postgres:// URL, or - for standard output")
    .option("--to <format>", "default: from the extension; parquet for a new folder; csv for standard output")
    .option("--partition-by <columns>", "write a name=value folder for each value", addNames)
    .option("--mode <mode>", "if <out> exists: error (default), overwrite, append or ignore")
    .option("--write-option <name=value>", "an option for writing; may be repeated", addOption)
    .addHelpText("after", examples(...CONVERT_EXAMPLES))
    .action((input, output, flags) =>
      perform(flags, async (run) => (await import("./commands/convert.js")).convert(input, output, flags, run)),
    );

  readingCommand(program, "schema", "print the columns and their types")
    .addOption(
      new Option("--as <form>", "ts prints a struct(...) to paste into a script")
        .choices(["tree", "ddl", "json", "ts"])
        .default("tree"),
    )
    .addHelpText("after", examples("schema orders.csv", "schema orders.csv --as ts"))
    .action((input, flags) =>
      perform(flags, async (run) => (await import("./commands/schema.js")).schema(input, flags, run)),
    );

  readingCommand(program, "show", "print the first rows")
    .option("-n, --limit <rows>", "how many rows", wholeNumber, 20)
    .option("--truncate <width>", "the widest cell; 0 for any width", wholeNumber, 40)
    .addHelpText("after", examples("show orders.csv", "show out/orders -n 5 --where \"region = 'north'\""))
    .action((input, flags) =>
      perform(flags, async (run) => (await import("./commands/show.js")).show(input, flags, run)),
    );

  readingCommand(program, "inspect", "list partitions, files, row groups and sizes")
    .option("-n, --limit <lines>", "how many partitions and files", wholeNumber, 50)
    .addHelpText("after", examples("inspect out/orders"))
    .action((input, flags) =>
      perform(flags, async (run) => (await import("./commands/inspect.js")).inspect(input, flags, run)),
    );

  program
    .command("sql")
    .description("run SQL from -e, from -f, from standard input or at a prompt")
    .option("-e, --execute <statements>", "may be repeated", addText)
    .option("-f, --file <path>", "a script; - for standard input")
    .addOption(
      new Option("-o, --format <format>", "how to print results").choices(["table", "csv", "json"]).default("table"),
    )
    .option("-n, --limit <rows>", "the most rows of a table; csv and json print all", wholeNumber, 1000)
    .option("--truncate <width>", "the widest cell of a table; 0 for any width", wholeNumber, 0)
    .option("--warehouse <folder>", "where tables are kept")
    .addHelpText("after", examples(...SQL_EXAMPLES))
    .action((flags) => perform(flags, async (run) => (await import("./commands/sql.js")).sql(flags, run)));
}

export function buildProgram(perform: Perform): Command {
  const program = new Command("millrace")
    .description("Convert, inspect and query files, Delta Lake tables and databases.")
    .version(PACKAGE_VERSION)
    .showHelpAfterError("Add --help for the commands and flags.")
    .addHelpText("after", examples(...CONVERT_EXAMPLES.slice(0, 2), "schema orders.csv --as ts", SQL_EXAMPLES[0]));
  addCommands(program, perform);
  for (const command of program.commands) withSessionFlags(command);
  return program;
}
