import { baseName, type Context, type Definitions, MillraceError, readText } from "@millrace/core/connector";
import { listIfThere } from "../commit/work-area.js";
import type { DefinitionFolder } from "./definition-folder.js";

const VERSION = 1;

/** Definitions that are stored as they are, each in a file `<name>.<kind>.json`. The format is in docs/tables.md. */
export class DefinitionFiles<Definition extends { readonly name: string }> implements Definitions<Definition> {
  constructor(
    private readonly folder: DefinitionFolder,
    private readonly kind: "database" | "function",
  ) {}

  async list(context: Context): Promise<Definition[]> {
    const suffix = `.${this.kind}.json`;
    const files = (await listIfThere(context.fileSystem, this.folder.path)).map(({ path }) => baseName(path));
    const names = files.filter((name) => name.endsWith(suffix)).map((name) => name.slice(0, -suffix.length));
    const found: Definition[] = [];
    for (const name of names.sort()) {
      const definition = await this.find(name, context);
      if (definition !== undefined) found.push(definition);
    }
    return found;
  }

  async find(name: string, { fileSystem }: Context): Promise<Definition | undefined> {
    return this.parse(name, await readText(fileSystem, this.folder.fileOf(`${name}.${this.kind}`)));
  }

  update(name: string, change: (current: Definition | undefined) => Definition, context: Context): Promise<void> {
    const changeText = async (text: string | undefined): Promise<object> => ({
      version: VERSION,
      ...change(this.parse(name, text)),
    });
    return this.folder.update(`${name}.${this.kind}`, changeText, context);
  }

  drop(name: string, { fileSystem }: Context): Promise<void> {
    return this.folder.remove(`${name}.${this.kind}`, fileSystem);
  }

  private parse(name: string, text: string | undefined): Definition | undefined {
    if (text === undefined) return undefined;
    let cause: unknown;
    try {
      const { version, ...definition } = JSON.parse(text);
      if (version === VERSION && definition.name === name) return definition;
    } catch (error) {
      cause = error;
    }
    throw new MillraceError("UNREADABLE_TABLE_DEFINITION", `this is not a ${this.kind} that can be read.`, {
      file: this.folder.fileOf(`${name}.${this.kind}`),
      hint: "It is damaged, or a later release of Millrace wrote it.",
      cause,
    });
  }
}
