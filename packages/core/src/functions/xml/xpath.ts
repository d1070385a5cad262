import type { Value } from "../../columns/values.js";
import { arrayType, BOOLEAN, type DataType, DOUBLE, FLOAT, INT, LONG, SHORT, STRING } from "../../types/data-type.js";
import { MillraceError } from "../../types/errors.js";
import { remembering, scalar } from "../define.js";
import type { Family, FunctionDefinition } from "../definition.js";
import { quoted } from "../row-failures.js";
import { parseXml } from "./xml-tree.js";
import { compileXPath } from "./xpath-compiler.js";
import { asBoolean, asNodes, asNumber, asText, type XPathValue } from "./xpath-values.js";

/** As Java narrows a double: NaN is 0, and a number beyond the range is the end of the range. */
function asInteger(value: XPathValue, bits: number): bigint {
  const number = asNumber(value) || 0;
  const limit = 2 ** (bits - 1);
  return number >= limit ? BigInt(limit) - 1n : BigInt(Math.trunc(Math.max(number, -limit)));
}

function xpathFunction(names: string, type: DataType, convert: (value: XPathValue) => Value): FunctionDefinition {
  return scalar(names, {
    args: [STRING, STRING],
    constants: [1],
    type,
    nullable: true,
    prepare: () => {
      const compiled = remembering(compileXPath);
      return (xml: string, path: string) => {
        if (xml === "" || path === "") return null;
        const node = parseXml(xml, true);
        if ("fault" in node) {
          throw new MillraceError("MALFORMED_RECORD_IN_PARSING", `${quoted(xml)} is not XML. ${node.fault}.`);
        }
        return convert(compiled(path)({ node, position: 1, size: 1 }));
      };
    },
  });
}

export const XPATH: Family = () => [
  xpathFunction("xpath", arrayType(STRING), (nodes) => asNodes(nodes).map(({ value }) => value)),
  xpathFunction("xpath_string", STRING, asText),
  xpathFunction("xpath_boolean", BOOLEAN, asBoolean),
  xpathFunction("xpath_short", SHORT, (value) => Number(BigInt.asIntN(16, asInteger(value, 32)))),
  xpathFunction("xpath_int", INT, (value) => Number(asInteger(value, 32))),
  xpathFunction("xpath_long", LONG, (value) => asInteger(value, 64)),
  xpathFunction("xpath_float", FLOAT, (value) => Math.fround(asNumber(value))),
  xpathFunction("xpath_double xpath_number", DOUBLE, asNumber),
];
