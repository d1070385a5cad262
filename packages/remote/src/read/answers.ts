import type { ByteRange } from "@millrace/core/connector";
import { SLABS, SlabList } from "../buffer-pool.js";
import { Fault } from "../fault.js";
import type { Attempt } from "../requester.js";

/** The headers that say which bytes an answer holds. */
export interface Extent {
  readonly contentRange: string | undefined;
  readonly contentLength: number | undefined;
}

/** The value of the header `Range`. */
export function rangeHeader(range: ByteRange | undefined): string | undefined {
  return range && `bytes=${range.start}-${range.end - 1}`;
}

/**
 * Reads the body of an answer to a request for `range`, and gives the size of the whole file too. A server may send
 * more than the range, up to the whole file. Anything less is a fault that another try may mend.
 */
export async function receiveRange(
  body: AsyncIterable<Uint8Array>,
  { contentRange, contentLength }: Extent,
  range: ByteRange | undefined,
  attempt: Attempt,
): Promise<{ size: number; chunks: Uint8Array[] }> {
  const [, first = 0, total = contentRange ? undefined : contentLength] =
    /^bytes (\d+)-\d+\/(\d+)$/.exec(contentRange ?? "") ?? [];
  const size = total === undefined ? undefined : Number(total);
  const start = range?.start ?? 0;
  const end = Math.min(range?.end ?? Infinity, size ?? Infinity);
  const chunks: Uint8Array[] = [];
  const slabs = range !== undefined && end - start >= SLABS.bufferBytes ? new SlabList() : undefined;
  let position = Number(first);
  const isUsable = position <= start && (size !== undefined || range === undefined);
  for await (const chunk of body) {
    attempt.signal.throwIfAborted();
    attempt.progress();
    if (!isUsable) break;
    const wanted = chunk.subarray(Math.max(0, start - position), Math.max(0, end - position));
    if (slabs !== undefined) slabs.append(wanted);
    else if (wanted.length > 0) chunks.push(wanted);
    position += chunk.length;
    // A body that ends with the range is read to its end, which frees the connection for the next request.
    if (position > end) break;
  }
  if (!isUsable) throw new Fault("transient", "the server did not send the range that was asked for.");
  if (size !== undefined && position < end)
    throw new Fault("transient", `the answer ended ${end - position} bytes early.`);
  return { size: size ?? position, chunks: slabs?.chunks() ?? chunks };
}

/** An ETag without the quotes that it has in a header, and may lack in a listing. */
export function unquoted(etag: string | undefined): string {
  if (!etag) throw new Fault("other", "the server gave no ETag, so the object's version is unknown.");
  return etag.replace(/^"|"$/g, "");
}
