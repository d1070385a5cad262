import type { Field } from "@millrace/core/connector";
import { columnIndex, unquoted } from "../column-names.js";
import { invalidOption } from "../options.js";

/** Up to a comma that is outside quotes and brackets. */
const LIST_ITEM = /(?:"[^"]*"|`[^`]*`|'[^']*'|\((?:[^()]|\([^()]*\))*\)|[^,])+/g;
const NAME_AND_TYPE = /^\s*((?:"[^"]*")+|(?:`[^`]*`)+|[^\s:]+)[\s:]+(\S.*?)\s*$/s;

/** The text of each type in the option createTableColumnTypes, by the position of its field. */
export function declaredTypes(list: string, fields: readonly Field[], caseSensitive: boolean): Map<number, string> {
  const declared = new Map<number, string>();
  for (const item of list.trim().match(LIST_ITEM) ?? []) {
    const [, name, type] = NAME_AND_TYPE.exec(item) ?? [];
    if (name === undefined) {
      throw invalidOption(`"${item.trim()}" in createTableColumnTypes is not a column's name and its type.`);
    }
    const index = columnIndex(fields, unquoted(name), "createTableColumnTypes", caseSensitive);
    if (declared.has(index)) throw invalidOption(`createTableColumnTypes names the column ${name} twice.`);
    declared.set(index, type);
  }
  return declared;
}
