import { isAscii, isUtf8 } from "node:buffer";
import { bufferOf } from "../../columns/bytes.js";
import { iconvFor, UTF_8 } from "./encodings.js";
import { wholeCharacters } from "./transcode.js";

/** The last of these has a character for every byte. */
const CANDIDATES = ["windows-1252", "windows-1250", "windows-1251", "Shift_JIS", "GBK", "ISO-8859-1"];

async function fittingEncodings(bytes: Uint8Array): Promise<string[]> {
  if (!isAscii(bytes) && isUtf8(wholeCharacters(bytes))) return [UTF_8];
  const iconv = await iconvFor(UTF_8);
  return CANDIDATES.filter((name) => !iconv.getDecoder(name).write(bufferOf(bytes)).includes("\ufffd"));
}

/** The hint for `bytes` that cannot be read. It names only encodings that can read them, so never the `stated` one. */
export async function encodingHint(bytes: Uint8Array, stated: string | undefined, isLenient: boolean): Promise<string> {
  const fitting = (await fittingEncodings(bytes)).filter((name) => name.toLowerCase() !== stated?.toLowerCase());
  const names = fitting.map((name) => `"${name}"`).join(", ");
  const choose = `${stated === undefined ? "Set" : "Change"} the option encoding to the file's own, such as ${names}.`;
  const steps = [stated === undefined && `the option encoding to "${UTF_8}"`, !isLenient && 'mode to "permissive"'];
  return `${choose} To read a few stray bytes as U+FFFD, set ${steps.filter(Boolean).join(" and ")}.`;
}
