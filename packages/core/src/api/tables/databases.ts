import type { SessionNames } from "../../analyzer/session-names.js";
import type { Catalog, DatabaseDefinition } from "../../connector/catalog.js";
import type { Connectors } from "../../exec/connectors.js";
import type { JobContext } from "../../plan/executor.js";
import { MillraceError } from "../../types/errors.js";
import { suggest } from "../../types/suggest.js";
import { DATABASE_NAME, type FullName, fullName, isStorableName } from "./table-name.js";

/** Gives an optional member of a catalog, or refuses the feature that needs it. */
export function offered<Member>(member: Member | undefined, feature: string): Member {
  if (member !== undefined) return member;
  throw new MillraceError("UNSUPPORTED_FEATURE", `the session's catalog does not support ${feature}.`);
}

/** The databases of a session's catalog, and which of them is current. */
export class SessionDatabases {
  constructor(
    readonly warehouse: string,
    private readonly connectors: Connectors,
    private readonly names: SessionNames,
  ) {}

  get current(): string {
    return this.names.database;
  }

  set current(name: string) {
    this.names.database = name;
  }

  /** Completes a name with the current database. */
  resolve(path: readonly string[]): FullName {
    return fullName(path, this.current);
  }

  async list(context: JobContext): Promise<DatabaseDefinition[]> {
    return (await (await this.optionalRoot())?.databases?.list(context)) ?? [this.onlyDatabase()];
  }

  async find(name: string, context: JobContext): Promise<DatabaseDefinition | undefined> {
    if (!isStorableName(name)) return undefined;
    const databases = (await this.optionalRoot())?.databases;
    if (databases !== undefined) return databases.find(name, context);
    return name === DATABASE_NAME ? this.onlyDatabase() : undefined;
  }

  async require(name: string, context: JobContext): Promise<DatabaseDefinition> {
    const database = await this.find(name, context);
    if (database !== undefined) return database;
    const known = (await this.list(context)).map((other) => other.name);
    throw new MillraceError("SCHEMA_NOT_FOUND", `there is no database "${name}".`, { hint: suggest(name, known) });
  }

  /** What is in a database. `undefined` if there is no such database, or no catalog. */
  async optionalCatalog(name: string, context: JobContext): Promise<Catalog | undefined> {
    const root = await this.optionalRoot();
    if (name === DATABASE_NAME) return root;
    const database = await this.find(name, context);
    return database && root?.databases?.open(database);
  }

  /** What is in a database, which must exist. */
  async catalog(name: string, context: JobContext): Promise<Catalog> {
    const catalog = await this.optionalCatalog(name, context);
    if (catalog !== undefined) return catalog;
    await this.require(name, context);
    throw new MillraceError("WRITER_NOT_FOUND", "tables need the writer plugin.", {
      hint: "Install @millrace/writer, and add writer() to the session's plugins.",
    });
  }

  /** A table may be of any format, so every plugin is loaded. */
  private async optionalRoot(): Promise<Catalog | undefined> {
    await this.connectors.prepare("write");
    return this.connectors.catalog(this.warehouse);
  }

  private onlyDatabase(): DatabaseDefinition {
    return { name: DATABASE_NAME, location: this.warehouse, properties: {} };
  }
}

/** For a look-up that the user did not ask for, a warehouse outside `allowPaths` holds nothing. */
export function nothingIfFenced(error: unknown): undefined {
  if (error instanceof MillraceError && error.code === "PATH_NOT_ALLOWED") return undefined;
  throw error;
}
