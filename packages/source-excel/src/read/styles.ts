// A date in a workbook is a number whose style shows it as a date, so the styles decide the types.
import { nameId, START, walk } from "../xml/scanner.js";

export interface Style {
  readonly shows: "number" | "date" | "dateTime" | "time" | "duration";
  /** For a format such as `00000`, the digits that a code is padded to. Otherwise 0. */
  readonly paddedDigits: number;
  readonly isBold: boolean;
}

export const PLAIN_STYLE: Style = { shows: "number", paddedDigits: 0, isBold: false };

const [NUMBER_FORMATS, FONTS, FONT, BOLD, CELL_FORMATS] = ["numFmts", "fonts", "font", "b", "cellXfs"].map(nameId);

/** Stand-ins for the formats that have only a number. Those from 27 on are East Asian and Thai. */
const BUILT_IN_FORMATS: readonly (readonly [first: number, last: number, code: string])[] = [
  [14, 17, "yyyy"],
  [18, 21, "h:mm"],
  [22, 22, "yyyy h:mm"],
  [27, 31, "yyyy"],
  [32, 35, "h:mm"],
  [36, 36, "yyyy"],
  [45, 45, "mm:ss"],
  [46, 46, "[h]:mm"],
  [47, 47, "mm:ss"],
  [50, 58, "yyyy"],
  [71, 74, "yyyy"],
  [75, 76, "h:mm"],
  [77, 77, "yyyy h:mm"],
  [81, 81, "yyyy"],
];

function meaningOf(code: string): Omit<Style, "isBold"> {
  // Quoted and escaped characters, colours, conditions and locales say nothing about the value.
  const [fields] = code.replace(/"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|General/gi, "").split(";");
  const hasTime = /[hs]/i.test(fields);
  const hasDate = /[dy]/i.test(fields) || (/m/i.test(fields) && !hasTime);
  let shows: Style["shows"] = hasTime ? "time" : "number";
  if (hasDate) shows = hasTime ? "dateTime" : "date";
  if (fields.includes("[")) shows = "duration";
  return { shows, paddedDigits: /^0{2,30}$/.test(code) ? code.length : 0 };
}

/** The styles that cells refer to by their number. */
export async function readStyles(chunks: AsyncGenerator<Uint8Array>): Promise<Style[]> {
  const codes = new Map<number, string>();
  const boldFonts: boolean[] = [];
  const formats: { format: number; font: number }[] = [];
  await walk(chunks, (token, xml, parent) => {
    if (token !== START) return;
    const format = Number(xml.attribute("numFmtId") ?? 0);
    if (parent === NUMBER_FORMATS) codes.set(format, xml.attribute("formatCode") ?? "");
    else if (parent === CELL_FORMATS) formats.push({ format, font: Number(xml.attribute("fontId") ?? 0) });
    else if (parent === FONTS) boldFonts.push(false);
    else if (parent === FONT && xml.name === BOLD && formats.length === 0) {
      boldFonts[boldFonts.length - 1] = !/^(0|false)$/.test(xml.attribute("val") ?? "");
    }
  });
  return formats.map(({ format, font }) => {
    const code = codes.get(format) ?? BUILT_IN_FORMATS.find(([first, last]) => format >= first && format <= last)?.[2];
    return { ...meaningOf(code ?? ""), isBold: boldFonts[font] ?? false };
  });
}
