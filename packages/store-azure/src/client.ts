import { BlobServiceClient, StorageSharedKeyCredential } from "@azure/storage-blob";
import { MillraceError } from "@millrace/core/connector";
import { viaMainThread } from "@millrace/remote";
import type { Location } from "./location.js";
import type { AzureTokenCredential } from "./options.js";

const SCOPE = "https://storage.azure.com/.default";
/** Retries are made a level up, where a body that breaks off and a put in doubt can be seen too. */
const PIPELINE = { retryOptions: { maxTries: 1 } };

/** Azure's usual chain of identities; `undefined` if it finds none. */
async function defaultCredential(): Promise<AzureTokenCredential | undefined> {
  const { DefaultAzureCredential } = await import("@azure/identity");
  const credential = new DefaultAzureCredential();
  try {
    await credential.getToken(SCOPE);
    return credential;
  } catch (error) {
    const { name, message } = error as Error;
    if (name === "AggregateAuthenticationError" || name === "CredentialUnavailableError") return undefined;
    throw new MillraceError("CREDENTIALS_NOT_FOUND", `no Azure credentials could be had: ${message.split("\n")[0]}`, {
      hint: "Check the AZURE_ variables, or sign in again.",
    });
  }
}

function fromConnectionString(text: string): BlobServiceClient {
  try {
    return BlobServiceClient.fromConnectionString(text, PIPELINE);
  } catch {
    // The client's own error may quote the text.
    throw new MillraceError("INVALID_OPTION", "the connection string of the Azure storage account cannot be read.");
  }
}

/** The client for an account, and whether it has no credentials. */
export async function serviceFor({
  account,
  endpoint,
  options,
}: Location): Promise<{ service: BlobServiceClient; isAnonymous: boolean }> {
  const { connectionString, accountKey, sasToken, credential: served, anonymous } = options;
  if (connectionString) return { service: fromConnectionString(connectionString), isAnonymous: false };
  const url = sasToken && !accountKey ? `${endpoint}?${sasToken.replace(/^\?/, "")}` : endpoint;
  let credential: StorageSharedKeyCredential | AzureTokenCredential | undefined;
  if (accountKey) credential = new StorageSharedKeyCredential(account, accountKey);
  else if (served) credential = { getToken: (scopes) => viaMainThread(served, scopes) };
  else if (!sasToken && !anonymous) credential = await defaultCredential();
  return { service: new BlobServiceClient(url, credential, PIPELINE), isAnonymous: !credential && !sasToken };
}
