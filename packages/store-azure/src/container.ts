// Azure cannot abort the blocks of one upload to a blob, so an upload goes to a hidden draft. It is published by a
// copy on the server, and discarded by deleting the draft.
import { setTimeout as sleep } from "node:timers/promises";
import type {
  BlobRequestConditions,
  BlockBlobClient,
  ContainerClient,
  ContainerListBlobHierarchySegmentResponse,
} from "@azure/storage-blob";
import type { ByteRange } from "@millrace/core/connector";
import {
  type Attempt,
  type Bucket,
  Fault,
  type Fetched,
  faultOfStatus,
  type ListPage,
  type ListRequest,
  networkFault,
  type ObjectInfo,
  type PutCondition,
  receiveRange,
  type Upload,
  unquoted,
} from "@millrace/remote";
import { serviceFor } from "./client.js";
import type { Location } from "./location.js";

const TOKEN = "millrace_token";
const COPY_POLL_MS = 200;
/** Azure's own limit. */
const PAGE_SIZE = 5000;

/** What the client's errors have. */
interface ServiceError extends Error {
  readonly statusCode?: number;
  readonly code?: string;
  readonly details?: { readonly errorCode?: string };
}

/** With a hierarchical namespace, a folder is an empty blob that says so. */
function keyOf(name: string, metadata: Readonly<Record<string, string>> = {}): string {
  const isFolder = Object.entries(metadata).some(
    ([key, value]) => key.toLowerCase() === "hdi_isfolder" && value === "true",
  );
  return isFolder && !name.endsWith("/") ? `${name}/` : name;
}

function conditionsOf(expected: string | null | undefined): BlobRequestConditions {
  if (expected === undefined) return {};
  return expected === null ? { ifNoneMatch: "*" } : { ifMatch: `"${expected}"` };
}

/** A container's requests, made with Azure's client. */
class Container implements Bucket {
  readonly maxRemovals = 1;

  constructor(
    private readonly client: ContainerClient,
    readonly mayIgnoreConditions: boolean,
    private readonly isAnonymous: boolean,
  ) {}

  async head(key: string, { signal }: Attempt): Promise<ObjectInfo> {
    const found = await this.call(this.blob(key).getProperties({ abortSignal: signal }));
    const { contentLength: size = 0, lastModified, etag, metadata } = found;
    return {
      key: keyOf(key, metadata),
      size,
      modified: lastModified?.getTime() ?? 0,
      version: unquoted(etag),
      token: metadata?.[TOKEN],
    };
  }

  async list({ prefix, isShallow, limit = PAGE_SIZE, after }: ListRequest, { signal }: Attempt): Promise<ListPage> {
    const options = { prefix, includeMetadata: true, abortSignal: signal };
    const listing = isShallow ? this.client.listBlobsByHierarchy("/", options) : this.client.listBlobsFlat(options);
    const pages = listing.byPage({ continuationToken: after, maxPageSize: limit });
    const { segment, continuationToken } = (await this.call<IteratorResult<unknown>>(pages.next()))
      .value as ContainerListBlobHierarchySegmentResponse;
    const objects = segment.blobItems.map(({ name, metadata, properties }) => ({
      key: keyOf(name, metadata),
      size: properties.contentLength ?? 0,
      modified: properties.lastModified.getTime(),
      version: unquoted(properties.etag),
    }));
    return {
      objects,
      folders: segment.blobPrefixes?.map(({ name }) => name) ?? [],
      next: continuationToken || undefined,
    };
  }

  async read(
    key: string,
    range: ByteRange | undefined,
    version: string | undefined,
    attempt: Attempt,
  ): Promise<Fetched> {
    const options = { conditions: conditionsOf(version), maxRetryRequests: 0, abortSignal: attempt.signal };
    const answer = await this.call(this.blob(key).download(range?.start, range && range.end - range.start, options));
    const { readableStreamBody, contentRange, contentLength, etag } = answer;
    const body = readableStreamBody as AsyncIterable<Uint8Array>;
    return { ...(await receiveRange(body, { contentRange, contentLength }, range, attempt)), version: unquoted(etag) };
  }

  async put(key: string, bytes: Uint8Array, { token, expected }: PutCondition, { signal }: Attempt): Promise<string> {
    const options = { conditions: conditionsOf(expected), metadata: { [TOKEN]: token }, abortSignal: signal };
    return unquoted((await this.call(this.blob(key).upload(bytes, bytes.length, options))).etag);
  }

  async remove([key]: readonly string[], attempt: Attempt): Promise<void> {
    const remove = (name: string): Promise<unknown> =>
      this.call(this.blob(name).delete({ deleteSnapshots: "include", abortSignal: attempt.signal }));
    // A folder is listed with a final slash that its blob does not have.
    const name = key.replace(/\/$/, "");
    const isFolder = name !== key && (await this.head(name, attempt).catch(() => undefined))?.key === key;
    await remove(isFolder ? name : key);
  }

  /** An empty draft makes the upload show in listings, and takes its blocks along when it is deleted. */
  async startUpload({ draft, token }: Upload, attempt: Attempt): Promise<string> {
    await this.put(draft, new Uint8Array(0), { token }, attempt);
    return token;
  }

  async putPart({ draft }: Upload, index: number, bytes: Uint8Array, { signal }: Attempt): Promise<string> {
    if (bytes.length === 0) return "";
    const id = Buffer.from(String(index).padStart(6, "0")).toString("base64");
    await this.call(this.blob(draft).stageBlock(id, bytes, bytes.length, { abortSignal: signal }));
    return id;
  }

  async sealUpload({ draft, token, parts }: Upload, { signal }: Attempt): Promise<void> {
    const blocks = parts.filter((id) => id !== "");
    if (blocks.length === 0) return;
    await this.call(this.blob(draft).commitBlockList(blocks, { metadata: { [TOKEN]: token }, abortSignal: signal }));
  }

  async completeUpload({ key, draft }: Upload, ifAbsent: boolean, attempt: Attempt): Promise<void> {
    const { signal } = attempt;
    const blob = this.blob(key);
    const options = { conditions: conditionsOf(ifAbsent ? null : undefined), abortSignal: signal };
    const copy = await this.call(blob.beginCopyFromURL(this.blob(draft).url, options));
    let status = copy.getOperationState().result?.copyStatus;
    while (status === undefined || status === "pending") {
      if (status === "pending") await sleep(COPY_POLL_MS, undefined, { signal });
      status = (await this.call(blob.getProperties({ abortSignal: signal }))).copyStatus ?? "failed";
      attempt.progress();
    }
    if (status === "success") return;
    // A copy that has failed leaves an empty blob, which must not pass for the upload.
    await this.remove([key], attempt);
    throw new Fault("transient", `the server's copy of an upload ended as ${status}.`);
  }

  abortUpload({ draft }: Upload, attempt: Attempt): Promise<void> {
    return this.remove([draft], attempt);
  }

  private blob(key: string): BlockBlobClient {
    return this.client.getBlockBlobClient(key);
  }

  private async call<Result>(request: Promise<Result>): Promise<Result> {
    try {
      return await request;
    } catch (error) {
      throw this.faultOf(error as ServiceError);
    }
  }

  private faultOf(error: ServiceError): Fault {
    const { statusCode: status, code = error.details?.errorCode ?? "", message } = error;
    if (status === undefined || status < 300) return networkFault(error);
    if (code === "ContainerNotFound") {
      const hint = "Check its name, and the account. Millrace makes no containers.";
      return new Fault("no-bucket", `there is no container "${this.client.containerName}".`, hint);
    }
    if (code === "BlobAlreadyExists") return faultOfStatus(412, code);
    if (code === "ServerBusy" || code === "PendingCopyOperation")
      return new Fault("throttled", `the server answered ${status} ${code}.`);
    const hint = this.isAnonymous
      ? "The request had no credentials. Sign in to Azure, or set AZURE_STORAGE_CONNECTION_STRING."
      : "Check the key or the signature, or give the identity the role Storage Blob Data Contributor.";
    // A private container is hidden from a request without credentials.
    const isHidden = this.isAnonymous && (code === "ResourceNotFound" || code === "PublicAccessNotPermitted");
    return faultOfStatus(isHidden ? 403 : status, `${code} ${message}`.trim(), { hint });
  }
}

/** Finds the credentials for a container. It makes no request to the container itself. */
export async function openContainer(location: Location): Promise<Bucket> {
  const { service, isAnonymous } = await serviceFor(location);
  return new Container(service.getContainerClient(location.container), !location.isAzure, isAnonymous);
}
