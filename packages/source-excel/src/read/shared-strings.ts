import { isUtf8 } from "node:buffer";
import { TextBuilder, withRoom } from "@millrace/core/connector";
import { corrupt, unsupported } from "../errors.js";
import { END, nameId, TEXT, walk } from "../xml/scanner.js";

const [ITEM, RUN_TEXT, PHONETIC_RUN] = ["si", "t", "rPh"].map(nameId);
const MAX_BYTES = 2 ** 30;
const MAX_COUNT = 2 ** 26;

/** The texts that cells refer to by their number, as UTF-8. */
export interface SharedStrings {
  readonly count: number;
  readonly offsets: Int32Array;
  readonly bytes: Uint8Array;
}

export const NO_STRINGS: SharedStrings = { count: 0, offsets: new Int32Array(1), bytes: new Uint8Array(0) };

/** The runs of a rich text are joined. The readings that go with Japanese text are left out. */
export async function readSharedStrings(chunks: AsyncGenerator<Uint8Array>): Promise<SharedStrings> {
  const text = new TextBuilder();
  let offsets: Int32Array = new Int32Array(1024);
  let count = 0;
  let isPhonetic = false;
  await walk(chunks, (token, xml, parent) => {
    if (token === TEXT) {
      if (parent === RUN_TEXT && !isPhonetic) xml.addText(text);
      if (text.length > MAX_BYTES || count > MAX_COUNT)
        throw unsupported("its texts take more than 1 GB.", "Split the workbook.");
      return;
    }
    const isClosed = token === END || xml.isEmpty;
    if (xml.name === PHONETIC_RUN) isPhonetic = !isClosed;
    if (xml.name !== ITEM || !isClosed) return;
    offsets = withRoom(offsets, ++count + 1);
    offsets[count] = text.length;
  });
  const bytes = text.bytes.subarray(0, text.length);
  if (!isUtf8(bytes)) throw corrupt("its texts are not UTF-8.");
  return { count, offsets, bytes };
}
