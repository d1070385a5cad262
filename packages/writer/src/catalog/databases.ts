import {
  type Catalog,
  type Context,
  type DatabaseDefinition,
  type Databases,
  joinPath,
} from "@millrace/core/connector";
import { DefinitionFiles } from "./definition-files.js";
import { DefinitionFolder } from "./definition-folder.js";

const DEFAULT = "default";

/** The warehouse's folder is the database `default`. Any other is a folder `<name>.db` in it, laid out the same way. */
export class WarehouseDatabases implements Databases {
  private readonly files: DefinitionFiles<DatabaseDefinition>;

  constructor(
    private readonly folder: string,
    private readonly catalogAt: (folder: string) => Catalog,
  ) {
    this.files = new DefinitionFiles(new DefinitionFolder(folder), "database");
  }

  async list(context: Context): Promise<DatabaseDefinition[]> {
    const stored = await this.files.list(context);
    const all = stored.some(({ name }) => name === DEFAULT) ? stored : [...stored, unstored()];
    return all.map((database) => this.located(database)).sort((a, b) => (a.name < b.name ? -1 : 1));
  }

  async find(name: string, context: Context): Promise<DatabaseDefinition | undefined> {
    return this.completed(name, await this.files.find(name, context));
  }

  update(
    name: string,
    change: (current: DatabaseDefinition | undefined) => DatabaseDefinition,
    context: Context,
  ): Promise<void> {
    const changeStored = (stored: DatabaseDefinition | undefined): DatabaseDefinition => {
      const changed = change(this.completed(name, stored));
      // The usual location is not stored, so that a warehouse can be moved.
      return changed.location === this.usualLocation(name) ? { ...changed, location: undefined } : changed;
    };
    return this.files.update(name, changeStored, context);
  }

  async drop(name: string, context: Context): Promise<void> {
    const { fileSystem } = context;
    const location = (await this.find(name, context))?.location;
    if (location === undefined) return;
    await this.files.drop(name, context);
    await fileSystem.removeIfEmpty(new DefinitionFolder(location).path);
    await fileSystem.removeIfEmpty(location);
  }

  open({ name, location }: DatabaseDefinition): Catalog {
    return this.catalogAt(location ?? this.usualLocation(name));
  }

  private completed(name: string, stored: DatabaseDefinition | undefined): DatabaseDefinition | undefined {
    const database = stored ?? (name === DEFAULT ? unstored() : undefined);
    return database && this.located(database);
  }

  private located(database: DatabaseDefinition): DatabaseDefinition {
    return { ...database, location: database.location ?? this.usualLocation(database.name) };
  }

  private usualLocation(name: string): string {
    return name === DEFAULT ? this.folder : joinPath(this.folder, `${name}.db`);
  }
}

/** The database `default` has no file until it is altered. */
function unstored(): DatabaseDefinition {
  return { name: DEFAULT, location: undefined, comment: "default database", properties: {} };
}
