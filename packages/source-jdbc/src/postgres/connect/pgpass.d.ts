declare module "pgpass" {
  /** Looks a password up in the file that PGPASSFILE names, or in ~/.pgpass. */
  export default function pgpass(
    connection: { host: string; port: number; database: string; user: string },
    found: (password: string | undefined) => void,
  ): void;
}

declare module "pgpass/lib/helper.js" {
  const helper: {
    /** Looks through the lines of a password file. */
    getPassword(
      server: { host: string; port: number; database: string; user: string },
      lines: NodeJS.ReadableStream,
      done: (password: string | undefined) => void,
    ): void;
  };
  export default helper;
}
