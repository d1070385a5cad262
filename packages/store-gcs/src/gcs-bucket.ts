// Cloud Storage cannot hold an upload back for another process to finish. So each part is a hidden object, `draft.0`,
// `draft.1` and so on, and the server composes the object from them in one step.
import { createHash, randomUUID } from "node:crypto";
import { type ByteRange, MillraceError } from "@millrace/core/connector";
import {
  type Attempt,
  type Bucket,
  Fault,
  type Fetched,
  faultOfStatus,
  type ListPage,
  type ListRequest,
  type ObjectInfo,
  type PutCondition,
  rangeHeader,
  receiveRange,
  type Upload,
} from "@millrace/remote";
import { JsonApi } from "./json-api.js";
import type { PlainOptions } from "./options.js";

const TOKEN = "millrace-token";
const BUCKET_NAME = /^[a-z\d][\w.-]*$/i;
/** The most objects that one request composes. */
const MAX_SOURCES = 32;
const JSON_TYPE = { "content-type": "application/json" };
const CONTENT_TYPE = "application/octet-stream";

/** An object, as the API describes it. */
interface Resource {
  readonly name: string;
  readonly size?: string;
  readonly updated: string;
  readonly generation: string;
  readonly metadata?: Readonly<Record<string, string>>;
}

function infoOf({ name, size, updated, generation, metadata }: Resource): ObjectInfo {
  return {
    key: name,
    size: Number(size ?? 0),
    modified: Date.parse(updated),
    version: String(generation),
    token: metadata?.[TOKEN],
  };
}

/** A bucket's requests, made with the JSON API. An object's version is its generation. */
export class GcsBucket implements Bucket {
  readonly maxRemovals = 1;
  readonly mayIgnoreConditions: boolean;
  private readonly api: JsonApi;
  private readonly objects: string;

  constructor(name: string, options: PlainOptions) {
    if (!BUCKET_NAME.test(name))
      throw new MillraceError("INVALID_PATH", "this is not a bucket's name.", { file: `gs://${name}` });
    this.api = new JsonApi(name, options);
    this.mayIgnoreConditions = !this.api.isGoogle;
    this.objects = `/storage/v1/b/${name}/o`;
  }

  async head(key: string, attempt: Attempt): Promise<ObjectInfo> {
    return infoOf(await this.api.call<Resource>({ method: "GET", path: this.pathOf(key) }, attempt));
  }

  async list({ prefix, isShallow, limit, after }: ListRequest, attempt: Attempt): Promise<ListPage> {
    const fields = "nextPageToken,prefixes,items(name,size,updated,generation)";
    const query = { prefix, delimiter: isShallow ? "/" : undefined, maxResults: limit, pageToken: after, fields };
    const page = await this.api.call<{ items?: Resource[]; prefixes?: string[]; nextPageToken?: string }>(
      { method: "GET", path: this.objects, query },
      attempt,
    );
    return { objects: page.items?.map(infoOf) ?? [], folders: page.prefixes ?? [], next: page.nextPageToken };
  }

  async read(
    key: string,
    range: ByteRange | undefined,
    version: string | undefined,
    attempt: Attempt,
  ): Promise<Fetched> {
    // An object that is stored gzipped is unpacked for a client that does not accept gzip, and then has no ranges.
    const headers = { "accept-encoding": "gzip", ...(range && { range: rangeHeader(range) as string }) };
    const query = { alt: "media", ifGenerationMatch: version };
    const answer = await this.api.send(
      { method: "GET", path: `/download${this.pathOf(key)}`, query, headers },
      attempt,
    );
    const { "content-range": contentRange, "content-length": length, "x-goog-generation": generation } = answer.headers;
    const extent = { contentRange, contentLength: length === undefined ? undefined : Number(length) };
    const received = await receiveRange(answer, extent, range, attempt);
    if (typeof generation !== "string") throw new Fault("other", "the server did not tell the object's generation.");
    return { ...received, version: generation };
  }

  async put(key: string, bytes: Uint8Array, { token, expected }: PutCondition, attempt: Attempt): Promise<string> {
    const boundary = randomUUID();
    const md5Hash = createHash("md5").update(bytes).digest("base64");
    const resource = JSON.stringify({ name: key, md5Hash, metadata: { [TOKEN]: token } });
    const start = `--${boundary}\r\nContent-Type: application/json\r\n\r\n${resource}\r\n--${boundary}\r\nContent-Type: ${CONTENT_TYPE}\r\n\r\n`;
    const body = [Buffer.from(start), bytes, Buffer.from(`\r\n--${boundary}--`)];
    const query = { uploadType: "multipart", ifGenerationMatch: expected === null ? 0 : expected };
    const headers = { "content-type": `multipart/related; boundary=${boundary}` };
    const made = await this.api.call<Resource>(
      { method: "POST", path: `/upload${this.objects}`, query, headers, body },
      attempt,
    );
    return String(made.generation);
  }

  async remove([key]: readonly string[], attempt: Attempt): Promise<void> {
    await this.api.call({ method: "DELETE", path: this.pathOf(key) }, attempt);
  }

  async startUpload({ token }: Upload): Promise<string> {
    return token;
  }

  async putPart({ draft, token }: Upload, index: number, bytes: Uint8Array, attempt: Attempt): Promise<string> {
    await this.put(`${draft}.${index}`, bytes, { token }, attempt);
    return String(index);
  }

  /** Joins the parts, in rounds, until one request can compose the rest. */
  async sealUpload(upload: Upload, attempt: Attempt): Promise<void> {
    let names = upload.parts;
    for (let round = 0; names.length > MAX_SOURCES; round++) {
      const joined: string[] = [];
      for (let first = 0; first < names.length; first += MAX_SOURCES) {
        joined.push(`r${round}n${first}`);
        await this.compose(
          `${upload.draft}.${joined.at(-1)}`,
          names.slice(first, first + MAX_SOURCES),
          upload,
          false,
          attempt,
        );
      }
      names = joined;
    }
    upload.parts.splice(0, upload.parts.length, ...names);
  }

  async completeUpload(upload: Upload, ifAbsent: boolean, attempt: Attempt): Promise<void> {
    const { key, draft, parts } = upload;
    // Emulators pass over the condition of a compose, and report a missing part as their own fault.
    if (ifAbsent && this.mayIgnoreConditions && (await this.exists(key, attempt))) throw faultOfStatus(412, "");
    try {
      await this.compose(key, parts, upload, ifAbsent, attempt);
    } catch (error) {
      const isGone = this.mayIgnoreConditions && !(await this.exists(`${draft}.${parts[0]}`, attempt));
      throw isGone ? faultOfStatus(404, "") : error;
    }
  }

  /** The parts are found by a listing, which shows those too whose answers never came. */
  async abortUpload({ draft }: Upload, attempt: Attempt): Promise<void> {
    let page: ListPage | undefined;
    do {
      page = await this.list({ prefix: `${draft}.`, after: page?.next }, attempt);
      for (let first = 0; first < page.objects.length; first += MAX_SOURCES) {
        const removals = page.objects.slice(first, first + MAX_SOURCES).map(({ key }) => this.remove([key], attempt));
        for (const outcome of await Promise.allSettled(removals)) {
          if (outcome.status === "rejected" && outcome.reason?.kind !== "missing") throw outcome.reason;
        }
      }
    } while (page.next);
  }

  private async compose(
    key: string,
    parts: readonly string[],
    { draft, token }: Upload,
    ifAbsent: boolean,
    attempt: Attempt,
  ): Promise<void> {
    const sourceObjects = parts.map((part) => ({ name: `${draft}.${part}` }));
    const destination = { contentType: CONTENT_TYPE, metadata: { [TOKEN]: token } };
    const body = [Buffer.from(JSON.stringify({ sourceObjects, destination }))];
    const query = { ifGenerationMatch: ifAbsent ? 0 : undefined };
    await this.api.call(
      { method: "POST", path: `${this.pathOf(key)}/compose`, query, headers: JSON_TYPE, body },
      attempt,
    );
  }

  private async exists(key: string, attempt: Attempt): Promise<boolean> {
    return (await this.list({ prefix: key, limit: 1 }, attempt)).objects[0]?.key === key;
  }

  private pathOf(key: string): string {
    return `${this.objects}/${encodeURIComponent(key)}`;
  }
}
