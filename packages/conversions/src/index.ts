export { type ColumnsConversion, columnsConversion, type StoreRules } from "./convert-columns.js";
export { decimalText, type Misfit, rescaled, type ValuesConversion, valuesConversion } from "./convert-values.js";
export { declarationHint, readMisfit } from "./hints.js";
export { fieldFinder, NameIndex } from "./name-index.js";
export { readConversion } from "./read-conversion.js";
export { commonType, type Grade, gradeOf } from "./table.js";
