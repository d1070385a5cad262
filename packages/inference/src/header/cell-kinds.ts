// What a cell looks like, roughly. This tells names from values; types are inferred elsewhere.
import { isNullWord, SpelledTime } from "@millrace/core/connector";

export type CellKind = "empty" | "number" | "time" | "boolean" | "text";

const LONGEST_VALUE = 64;
const NUMBER =
  /^[-+(]?[$\u20ac\xa3\xa5]?\s?[-+]?[.,]?\d[\d.,'\u2019\s]*(e[-+]?\d+)?\s?[%$\u20ac)]?$|^(NaN|[-+]?Inf(inity)?)$/i;
const ROUGH_TIME = /^(\d{1,4}([-/.])(\d\d?|[a-z]{3})\2\d{1,4}([ T].*)?|\d{4}-\d\d|\d\d?:\d\d[\d:.]*( ?[ap]m)?)$/i;

/** Words that are common in the names of columns, and rare as values. */
const NAME_WORDS = new Set(
  `id ids key code name names first last middle full given family surname firstname lastname username user customer
  client employee student person member owner manager author artist title label description desc comment comments note
  notes text message body subject summary content value values val type kind category class group tag tags status state
  city town country region county province district address street zip postcode postal location place email mail phone
  url link path file date time day month year created updated start end age gender sex job role position department dept
  team company organization product item sku brand make model color colour size price cost amount total count quantity qty
  number num no score rank level grade currency unit language lang word source target from to origin dest destination
  question answer input output parent child order account col column field header capital continent genre species
  animal fruit food player club nation nationality school course teacher supplier vendor store office unit manufacturer
  publisher director album song movie book ingredient symbol sector industry segment channel method reason result review
  sentence sentiment prompt response topic translation meaning alias nickname initials website domain host version
  abbreviation term definition foo bar baz
  vorname nachname stadt ort land straße strasse datum preis menge kunde artikel bezeichnung beschreibung
  nom prénom ville pays adresse prix produit nombre apellido ciudad país fecha precio producto nome cognome città
  cidade naam stad имя фамилия город страна название 名前 氏名 住所 姓名 名称 城市 地址 이름 주소`.split(/\s+/),
);

const time = new SpelledTime();

/** The words among the usual names that are common as values too, as in a column of roles or of categories. */
const ALSO_VALUES =
  /^(animal|fruit|food|book|movie|song|album|player|club|school|teacher|student|manager|director|owner|member|author|artist|parent|child|office|store|bar|first|last|middle|full|family|capital|land|mail|phone|host)$/i;

/** Whether the cell holds nothing but spaces. */
export function isBlank(cell: string): boolean {
  return cell.trim() === "";
}

/** The most frequent value; of several, the first. */
export function commonest<Item>(items: readonly Item[]): Item {
  const counts = new Map<Item, number>();
  for (const item of items) counts.set(item, (counts.get(item) ?? 0) + 1);
  const most = Math.max(...counts.values());
  return items.find((item) => counts.get(item) === most) as Item;
}

/** Whether the cell is a usual name that is rare as a value, or an identifier such as `unit_price` or `unitPrice`. */
export function isSureName(cell: string): boolean {
  const text = cell.trim();
  return isUsualName(text) ? !ALSO_VALUES.test(text) : /^\p{Ll}+((_|\p{Lu})\p{Ll}+)+$/u.test(text);
}

/** The kind of value that the cell seems to hold. */
export function kindOf(cell: string): CellKind {
  const text = cell.trim();
  if (text === "") return "empty";
  if (text.length > LONGEST_VALUE) return /^\d+$/.test(text) ? "number" : "text";
  if (ROUGH_TIME.test(text)) return "time";
  if (NUMBER.test(text)) return "number";
  if (/^(true|false)$/i.test(text)) return "boolean";
  const bytes = new TextEncoder().encode(text);
  if (isNullWord(bytes, 0, bytes.length)) return "empty";
  return time.scan(bytes, 0, bytes.length) ? "time" : "text";
}

/** Whether the cell is made of words that name columns, or is an identifier with one such word. */
export function isUsualName(cell: string): boolean {
  const text = cell.trim();
  if (text.length > LONGEST_VALUE) return false;
  const words = text
    .replace(/(\p{Ll})(\p{Lu})/gu, "$1 $2")
    .toLowerCase()
    .split(/[\s_\d-]+/)
    .filter((word) => word !== "");
  const isKnown = (word: string): boolean => NAME_WORDS.has(word);
  return words.some(isKnown) && (/^\p{L}[\p{L}\d_]*$/u.test(text) || words.every(isKnown));
}

/** A coarse description, which the values of one column tend to share, and its name not. */
export function styleOf(cell: string): string {
  const text = cell.trim();
  if (/\S@\S+\.\S|:\/\//.test(text)) return "address";
  if (/\d/.test(text)) return "digits";
  if (/^\p{Lu}{2,3}$/u.test(text)) return "abbreviation";
  if (/^\p{Ll}/u.test(text)) return "lower";
  return /\p{Lu}/u.test(text) && !/\p{Ll}/u.test(text) && text.length > 1 ? "upper" : "other";
}
