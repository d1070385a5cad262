import { MillraceError } from "@millrace/core/connector";
import type { PlainOptions, WorkerOptions } from "./options.js";

/** A path chooses the host that gets the credentials, so only Azure's own are accepted. */
const ACCOUNT_HOST =
  /^([a-z\d]+)\.(?:dfs|blob)\.(core\.windows\.net|core\.chinacloudapi\.cn|core\.usgovcloudapi\.net|fabric\.microsoft\.com)$/;
const CONTAINER = /^[\w$][\w-]*$/;

/** A container, and how to reach it. */
export interface Location {
  readonly container: string;
  readonly account: string;
  /** The URL of the blob service, unless a connection string has it. */
  readonly endpoint: string;
  /** Whether the endpoint is Azure's own, and not an emulator's or a gateway's. */
  readonly isAzure: boolean;
  readonly options: PlainOptions;
}

function invalid(file: string, reason: string): MillraceError {
  const hint =
    "Write abfss://container@account.dfs.core.windows.net/path, or az://container/path with AZURE_STORAGE_ACCOUNT set.";
  return new MillraceError("INVALID_PATH", reason, { file, hint });
}

/** The one spelling of a container's URL. */
export function rootOf(scheme: string, host: string): string {
  const [container, accountHost, ...more] = host.split("@");
  const [, account, suffix] = ACCOUNT_HOST.exec(accountHost?.toLowerCase() ?? "") ?? [];
  if (!CONTAINER.test(container) || more.length > 0 || (accountHost !== undefined && account === undefined)) {
    throw invalid(`${scheme}://${host}`, "this names no container of an Azure storage account.");
  }
  return account === undefined ? `az://${container}` : `abfss://${container}@${account}.dfs.${suffix}`;
}

function signsIn({ connectionString, accountKey, sasToken, credential, anonymous }: PlainOptions): boolean {
  return Boolean(connectionString || accountKey || sasToken || credential || anonymous);
}

function accountIn(connectionString: string | undefined): string | undefined {
  if (/UseDevelopmentStorage=true/i.test(connectionString ?? "")) return "devstoreaccount1";
  return /(?:AccountName=|BlobEndpoint=https:\/\/(?=\w+\.blob\.)(?!.*AccountName=))(\w+)/i.exec(
    connectionString ?? "",
  )?.[1];
}

function fromEnvironment(): { account: string | undefined; options: PlainOptions } {
  const { env } = process;
  const connectionString = env.AZURE_STORAGE_CONNECTION_STRING || undefined;
  return {
    account: accountIn(connectionString) ?? (env.AZURE_STORAGE_ACCOUNT || env.AZURE_STORAGE_ACCOUNT_NAME || undefined),
    options: {
      connectionString,
      accountKey: env.AZURE_STORAGE_KEY || env.AZURE_STORAGE_ACCOUNT_KEY || undefined,
      sasToken: env.AZURE_STORAGE_SAS_TOKEN || undefined,
    },
  };
}

/** Keys and signatures belong to one account, and are used for no other that a path may name. */
export function locationOf(root: string, { account: chosen, common, accounts }: WorkerOptions): Location {
  const [container, host] = root.slice(root.indexOf("//") + 2).split("@");
  const [, named, suffix = "core.windows.net"] = ACCOUNT_HOST.exec(host ?? "") ?? [];
  const environment = fromEnvironment();
  const commonAccount = chosen ?? accountIn(common.connectionString);
  const account = named ?? commonAccount ?? environment.account;
  if (account === undefined) throw invalid(root, "no storage account is named.");
  const own = accounts.get(account) ?? {};
  const ways: PlainOptions[] = [
    own,
    (commonAccount ?? account) === account ? common : { credential: common.credential, anonymous: common.anonymous },
    (environment.account ?? account) === account ? environment.options : {},
  ];
  const { connectionString, accountKey, sasToken, credential, anonymous } = ways.find(signsIn) ?? {};
  const options = { ...common, ...own, connectionString, accountKey, sasToken, credential, anonymous };
  const endpoint = options.endpoint ?? `https://${account}.blob.${suffix}`;
  const isAzure =
    options.endpoint === undefined && !/BlobEndpoint=|UseDevelopmentStorage=/i.test(connectionString ?? "");
  return { container, account, endpoint, isAzure, options };
}
