import { randomUUID } from "node:crypto";
import { option } from "@millrace/core/connector";
import { checkedSettings, STORE_OPTIONS, serveWorkers } from "@millrace/remote";

/** What the credentials of `@azure/identity` are. */
export interface AzureTokenCredential {
  getToken(scopes: string | string[]): Promise<{ token: string; expiresOnTimestamp: number } | null>;
}

export interface AzureAccountOptions {
  /** The URL of the account's blob service. Default: the one that the path or the account's name implies. */
  readonly endpoint?: string | undefined;
  /** Default: `AZURE_STORAGE_CONNECTION_STRING`. */
  readonly connectionString?: string | undefined;
  /** Default: `AZURE_STORAGE_KEY`. */
  readonly accountKey?: string | undefined;
  /** Default: `AZURE_STORAGE_SAS_TOKEN`. */
  readonly sasToken?: string | undefined;
  /** It is called on the main thread. Default: `DefaultAzureCredential`. */
  readonly credential?: AzureTokenCredential | undefined;
  /** Signs nothing, for a public container. Default: only if no credentials are found. */
  readonly anonymous?: boolean | undefined;
  /** Promises that no other job writes to the same place at the same time, so that conditional puts are not needed. */
  readonly singleWriter?: boolean | undefined;
  /** How often a request is tried again after a passing fault. Default: 8. */
  readonly retries?: number | undefined;
  /** How long a request may make no progress. Default: 30. */
  readonly timeoutSeconds?: number | undefined;
}

export interface AzureOptions extends AzureAccountOptions {
  /** The account of `az://` paths. Default: the connection string's, or `AZURE_STORAGE_ACCOUNT`. */
  readonly account?: string | undefined;
  /** Options for single accounts, by name, on top of the others. */
  readonly accounts?: Readonly<Record<string, AzureAccountOptions>> | undefined;
}

/** An account's options as plain data, with a channel to the main thread in place of a credential. */
export interface PlainOptions extends Omit<AzureAccountOptions, "credential"> {
  readonly credential?: { readonly channel: string } | undefined;
}

export interface WorkerOptions {
  readonly id: string;
  readonly account: string | undefined;
  readonly common: PlainOptions;
  readonly accounts: ReadonlyMap<string, PlainOptions>;
}

const SPEC = { ...STORE_OPTIONS, endpoint: option.text(), anonymous: option.flag() };
const SECRETS = ["connectionString", "accountKey", "sasToken", "credential"];

function plainOptions(given: AzureAccountOptions): PlainOptions {
  const { credential, ...plain } = checkedSettings("azure", given, SPEC, SECRETS);
  return credential ? { ...plain, credential: serveWorkers((scopes: string[]) => credential.getToken(scopes)) } : plain;
}

/** Checks the options that a user has given, and makes them fit to be sent to workers. */
export function checkedOptions({ account, accounts = {}, ...common }: AzureOptions): WorkerOptions {
  const own = Object.entries(accounts).map(([name, options]) => [name, plainOptions(options)] as const);
  return { id: randomUUID(), account, common: plainOptions(common), accounts: new Map(own) };
}
