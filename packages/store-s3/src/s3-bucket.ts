import { createHash } from "node:crypto";
import {
  AbortMultipartUploadCommand,
  CompleteMultipartUploadCommand,
  CreateMultipartUploadCommand,
  DeleteObjectCommand,
  DeleteObjectsCommand,
  GetObjectCommand,
  HeadObjectCommand,
  ListMultipartUploadsCommand,
  ListObjectsV2Command,
  PutObjectCommand,
  UploadPartCommand,
} from "@aws-sdk/client-s3";
import { type ByteRange, MillraceError } from "@millrace/core/connector";
import {
  type Attempt,
  type Bucket,
  Fault,
  type Fetched,
  type ListPage,
  type ListRequest,
  type ObjectInfo,
  type PutCondition,
  rangeHeader,
  receiveRange,
  type Upload,
  unquoted,
} from "@millrace/remote";
import { Connection } from "./connection.js";
import type { PlainOptions } from "./options.js";

const TOKEN = "millrace-token";
const BUCKET_NAME = /^[a-z\d][\w.-]*$/i;

function quoted(version: string | null | undefined): string | undefined {
  return typeof version === "string" ? `"${version}"` : undefined;
}

/** Stores older than the SDK's checksums want an MD5 of a batch of removals. */
function withMd5(command: DeleteObjectsCommand): DeleteObjectsCommand {
  command.middlewareStack.add(
    (next) => (args) => {
      const { headers, body } = args.request as { headers: Record<string, string>; body: string };
      headers["content-md5"] = createHash("md5").update(body).digest("base64");
      return next(args);
    },
    { step: "build" },
  );
  return command;
}

/** A bucket's requests, made with the AWS SDK. */
export class S3Bucket implements Bucket {
  readonly maxRemovals = 1000;
  private readonly connection: Connection;
  /** What every request has. */
  private readonly common: { readonly Bucket: string; readonly RequestPayer: "requester" | undefined };

  constructor(name: string, options: PlainOptions) {
    if (!BUCKET_NAME.test(name)) {
      const hint =
        "Write s3://bucket/path, and give another store's address in AWS_ENDPOINT_URL or the option endpoint.";
      throw new MillraceError("INVALID_PATH", "this is not a bucket's name.", { file: `s3://${name}`, hint });
    }
    this.connection = new Connection(name, options);
    this.common = { Bucket: name, RequestPayer: options.requesterPays ? "requester" : undefined };
  }

  get mayIgnoreConditions(): boolean {
    return this.connection.hasOwnEndpoint;
  }

  async head(key: string, attempt: Attempt): Promise<ObjectInfo> {
    const command = new HeadObjectCommand({ ...this.common, Key: key });
    try {
      const found = await this.connection.send((client) => client.send(command, { abortSignal: attempt.signal }));
      const { ContentLength: size = 0, LastModified, ETag, Metadata } = found;
      return { key, size, modified: LastModified?.getTime() ?? 0, version: unquoted(ETag), token: Metadata?.[TOKEN] };
    } catch (error) {
      // The answer to HEAD has no body. A listing's says what is wrong, or leads to the right region.
      if (!(error instanceof Fault) || error.kind !== "other") throw error;
      await this.list({ prefix: key, limit: 1 }, attempt);
      throw new Fault("throttled", error.message);
    }
  }

  async list({ prefix, isShallow, limit, after }: ListRequest, { signal }: Attempt): Promise<ListPage> {
    const input = { Prefix: prefix, Delimiter: isShallow ? "/" : undefined, MaxKeys: limit, ContinuationToken: after };
    const command = new ListObjectsV2Command({ ...this.common, ...input });
    const page = await this.connection.send((client) => client.send(command, { abortSignal: signal }));
    // An answer that is cut short or is not a listing at all must not pass for the end of one.
    if (page.IsTruncated === undefined || (page.IsTruncated && !page.NextContinuationToken)) {
      throw new Fault("transient", "the server's answer is not a whole listing.");
    }
    const objects = (page.Contents ?? []).map(({ Key = "", Size = 0, LastModified, ETag }) => ({
      key: Key,
      size: Size,
      modified: LastModified?.getTime() ?? 0,
      version: ETag ? unquoted(ETag) : undefined,
    }));
    const folders = (page.CommonPrefixes ?? []).flatMap(({ Prefix }) => Prefix ?? []);
    return { objects, folders, next: page.IsTruncated ? page.NextContinuationToken : undefined };
  }

  async read(
    key: string,
    range: ByteRange | undefined,
    version: string | undefined,
    attempt: Attempt,
  ): Promise<Fetched> {
    const command = new GetObjectCommand({
      ...this.common,
      Key: key,
      Range: rangeHeader(range),
      IfMatch: quoted(version),
    });
    const answer = await this.connection.send((client) => client.send(command, { abortSignal: attempt.signal }));
    const { Body, ContentRange: contentRange, ContentLength: contentLength, ETag } = answer;
    const received = await receiveRange(
      Body as AsyncIterable<Uint8Array>,
      { contentRange, contentLength },
      range,
      attempt,
    );
    return { ...received, version: ETag ? unquoted(ETag) : undefined };
  }

  async put(key: string, bytes: Uint8Array, { token, expected }: PutCondition, { signal }: Attempt): Promise<string> {
    const condition = { IfNoneMatch: expected === null ? "*" : undefined, IfMatch: quoted(expected) };
    const command = new PutObjectCommand({
      ...this.common,
      ...condition,
      Key: key,
      Body: bytes,
      Metadata: { [TOKEN]: token },
    });
    return unquoted((await this.connection.send((client) => client.send(command, { abortSignal: signal }))).ETag);
  }

  async remove(keys: readonly string[], { signal }: Attempt): Promise<void> {
    const removeOne = async (key: string): Promise<void> => {
      const command = new DeleteObjectCommand({ ...this.common, Key: key });
      await this.connection.send((client) => client.send(command, { abortSignal: signal }));
    };
    if (keys.length === 1) return removeOne(keys[0]);
    const Delete = { Objects: keys.map((Key) => ({ Key })), Quiet: true };
    const command = withMd5(new DeleteObjectsCommand({ ...this.common, Delete }));
    const { Errors = [] } = await this.connection.send((client) => client.send(command, { abortSignal: signal }));
    // A request of its own either removes the key, or fails with a status that says whether to try again.
    for (const { Key, Code } of Errors) if (Key !== undefined && Code !== "NoSuchKey") await removeOne(Key);
  }

  async startUpload({ key, token }: Upload, { signal }: Attempt): Promise<string> {
    const command = new CreateMultipartUploadCommand({ ...this.common, Key: key, Metadata: { [TOKEN]: token } });
    const { UploadId } = await this.connection.send((client) => client.send(command, { abortSignal: signal }));
    if (!UploadId) throw new Fault("transient", "the server gave no id for an upload.");
    return UploadId;
  }

  async putPart({ key, id }: Upload, index: number, bytes: Uint8Array, { signal }: Attempt): Promise<string> {
    const command = new UploadPartCommand({
      ...this.common,
      Key: key,
      UploadId: id,
      PartNumber: index + 1,
      Body: bytes,
    });
    return unquoted((await this.connection.send((client) => client.send(command, { abortSignal: signal }))).ETag);
  }

  async completeUpload({ key, id, parts }: Upload, ifAbsent: boolean, { signal }: Attempt): Promise<void> {
    const MultipartUpload = { Parts: parts.map((etag, index) => ({ ETag: quoted(etag), PartNumber: index + 1 })) };
    const input = { Key: key, UploadId: id, MultipartUpload, IfNoneMatch: ifAbsent ? "*" : undefined };
    const command = new CompleteMultipartUploadCommand({ ...this.common, ...input });
    const { ETag } = await this.connection.send((client) => client.send(command, { abortSignal: signal }));
    if (!ETag) throw new Fault("transient", "the server did not confirm an upload.");
  }

  async abortUpload({ key, id }: Upload, { signal }: Attempt): Promise<void> {
    const command = new AbortMultipartUploadCommand({ ...this.common, Key: key, UploadId: id });
    await this.connection.send((client) => client.send(command, { abortSignal: signal }));
  }

  async listUploads(prefix: string, attempt: Attempt): Promise<{ key: string; id: string; started: number }[]> {
    const found: { key: string; id: string; started: number }[] = [];
    let markers = {};
    for (let isTruncated = true; isTruncated; ) {
      const command = new ListMultipartUploadsCommand({ ...this.common, ...markers, Prefix: prefix });
      const page = await this.connection.send((client) => client.send(command, { abortSignal: attempt.signal }));
      attempt.progress();
      const { Uploads = [], NextKeyMarker, NextUploadIdMarker } = page;
      for (const { Key: key = "", UploadId: id = "", Initiated } of Uploads) {
        if (key.startsWith(prefix)) found.push({ key, id, started: Initiated?.getTime() ?? 0 });
      }
      markers = { KeyMarker: NextKeyMarker, UploadIdMarker: NextUploadIdMarker };
      isTruncated = page.IsTruncated === true && Boolean(NextKeyMarker);
    }
    return found;
  }
}
