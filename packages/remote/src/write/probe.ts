import { MillraceError } from "@millrace/core/connector";
import type { BucketClient } from "../bucket-client.js";
import { kindOf } from "../fault.js";
import { allEnded } from "../gate.js";

/** Well formed both as an ETag and as a generation, and no object's. */
const WRONG_VERSION = "1";

/** Puts one key three times, and throws unless the store refuses the two puts whose conditions do not hold. */
export async function probeConditionalPuts(client: BucketClient, key: string, plugin: string): Promise<void> {
  const isRefused = (expected: string | null): Promise<boolean> =>
    client
      .send(key, (attempt) =>
        client.bucket.put(key, Buffer.from(`probe ${expected}`), { token: "probe", expected }, attempt),
      )
      .then(
        () => false,
        (error: unknown) => {
          // A store that does not know the header may call the request malformed.
          if (kindOf(error) === "unsupported" || kindOf(error) === "other") return false;
          if (kindOf(error) === "precondition") return true;
          throw error;
        },
      );
  await client.put(key, Buffer.from("probe"));
  if ((await allEnded([isRefused(null), isRefused(WRONG_VERSION)])).every(Boolean)) return;
  throw new MillraceError(
    "UNSAFE_STORE",
    "this store does not honour conditional puts, so two writers could lose each other's rows.",
    {
      file: client.root,
      hint: `If no other job writes to the same place at the same time, use ${plugin}({ singleWriter: true }), or set MILLRACE_SINGLE_WRITER=true.`,
    },
  );
}
