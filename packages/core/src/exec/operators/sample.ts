import { mixWord } from "../../columns/interners.js";
import { BATCH_ROWS } from "../../columns/vector.js";
import type { View } from "../pipeline/view.js";
import type { SampleSpec } from "../scheduler/stage.js";

/** Numbers from 0 up to 1: a counter, scrambled with both halves of the seed. */
function randomNumbers(seed: bigint): () => number {
  const low = mixWord(1, Number(BigInt.asIntN(32, seed)));
  const high = mixWord(low, Number(BigInt.asIntN(32, seed >> 32n)));
  let counter = 0;
  return () => (mixWord(mixWord(mixWord(low, counter++ | 0), high), low) >>> 0) / 2 ** 32;
}

/** Samples the views of one part. The same seed picks the same rows, however they are cut into views. */
export function sampler({ fraction, withReplacement, seed }: SampleSpec): (view: View) => Generator<View> {
  const random = randomNumbers(seed);
  const wait = (): number => -Math.log(1 - random());
  return function* (view) {
    const rows: number[] = [];
    for (let row = 0; row < view.length; row++) {
      if (!withReplacement) {
        if (random() < fraction) rows.push(row);
        continue;
      }
      // A copy for each exponential wait that fits gives the Poisson distribution.
      for (let waited = wait(); waited < fraction; waited += wait()) {
        if (rows.push(row) >= BATCH_ROWS) yield view.select(Int32Array.from(rows.splice(0)));
      }
    }
    yield view.select(Int32Array.from(rows));
  };
}
