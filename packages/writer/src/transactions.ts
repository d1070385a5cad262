// The options `txnAppId` and `txnVersion`, which make an append safe to repeat. A folder's record has the last version of
// each application, and is committed together with the rows.
import { type Context, type FolderRecord, readFolderRecord } from "@millrace/core/connector";
import type { WriteOptions } from "./options.js";

/** Whether the folder has this write's rows already. Needs the folder's lock. */
export async function isRepeat(
  target: string,
  { txnAppId, txnVersion = 0 }: WriteOptions,
  { fileSystem }: Context,
): Promise<boolean> {
  if (txnAppId === undefined) return false;
  const { transactions = [] } = (await readFolderRecord(fileSystem, target)) ?? {};
  return transactions.some(({ appId, version }) => appId === txnAppId && version >= txnVersion);
}

/** What the folder's record says once this write has committed. */
export function transactionsAfter(
  previous: FolderRecord | undefined,
  options: WriteOptions,
): FolderRecord["transactions"] {
  const { txnAppId: appId, txnVersion: version = 0 } = options;
  if (appId === undefined) return previous?.transactions;
  return [...(previous?.transactions ?? []).filter((other) => other.appId !== appId), { appId, version }];
}
