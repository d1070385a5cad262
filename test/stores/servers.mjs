// Vitest calls this once, before the suite. It starts the three servers, each with the bucket "lake".
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { BlobServiceClient, StorageSharedKeyCredential } from "@azure/storage-blob";
import { AZURE_ACCOUNT, AZURE_KEY, startAzure, startGcs, startS3 } from "../../scripts/store-servers.mjs";

export async function setup() {
  const [s3, gcs, azure] = await Promise.all([startS3(), startGcs(), startAzure()]);
  for (const bucket of ["lake", "other"]) mkdirSync(join(s3.folder, bucket));
  const credential = new StorageSharedKeyCredential(AZURE_ACCOUNT, AZURE_KEY);
  await new BlobServiceClient(`${azure.url}/${AZURE_ACCOUNT}`, credential).createContainer("lake");
  await fetch(`${gcs.url}/storage/v1/b`, { method: "POST", body: JSON.stringify({ name: "lake" }) });
  process.env.MILLRACE_TEST_STORES = JSON.stringify({
    s3: s3.url,
    s3Folder: s3.folder,
    azure: azure.url,
    gcs: gcs.url,
  });
  return () => Promise.all([s3, azure, gcs].map((server) => server.stop()));
}
