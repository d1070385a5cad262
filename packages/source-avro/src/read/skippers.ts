// Decoders that pass over the values which no column needs.
import { corrupt } from "../errors.js";
import type { AvroType } from "../schema/parse.js";
import type { Decoder } from "./atomic-decoders.js";
import type { Input } from "./input.js";

/** Nulls take no bytes, so the size of a block does not bound their number. */
const MAX_EMPTY_ITEMS = 2 ** 20;

/** Reads the runs of an array or a map. */
export function readItems(input: Input, item: Decoder): void {
  for (let count = input.itemCount(); count > 0; count = input.itemCount()) {
    const start = input.position;
    item(input);
    if (input.position === start) input.emptyItems += count;
    else if (count > input.bytes.length - start) throw corrupt("an array has more items than its block has bytes.");
    if (input.emptyItems > MAX_EMPTY_ITEMS) throw corrupt("a block has arrays of more than a million empty items.");
    while (--count > 0) item(input);
  }
}

/** Reads a union's index, and then that member. */
export function unionDecoder(members: readonly Decoder[]): Decoder {
  return (input) => {
    const member = members[input.int()];
    if (member === undefined) throw corrupt("a union has no such member.");
    member(input);
  };
}

const skipSized: Decoder = (input) => void input.skip(input.int());
const skipVarint: Decoder = (input) => void input.long();
const FIXED_SIZES = { null: 0, boolean: 1, float: 4, double: 8 };

/** `records` has the skippers that have been made, since a record may hold itself. */
export function skipperFor(type: AvroType, records: Map<AvroType, Decoder>): Decoder {
  switch (type.kind) {
    case "int":
    case "long":
    case "enum":
      return skipVarint;
    case "string":
    case "bytes":
      return skipSized;
    case "array": {
      const item = skipperFor(type.items, records);
      return (input) => readItems(input, item);
    }
    case "map": {
      const value = skipperFor(type.items, records);
      const entry: Decoder = (input) => {
        skipSized(input);
        value(input);
      };
      return (input) => readItems(input, entry);
    }
    case "union":
      return unionDecoder(type.members.map((member) => skipperFor(member, records)));
    case "record": {
      const known = records.get(type);
      if (known !== undefined) return known;
      const fields: Decoder[] = [];
      const skip: Decoder = (input) => {
        for (const field of fields) field(input);
      };
      records.set(type, skip);
      for (const field of type.fields) fields.push(skipperFor(field.type, records));
      return skip;
    }
    default: {
      const size = type.kind === "fixed" ? type.size : FIXED_SIZES[type.kind];
      return (input) => void input.skip(size);
    }
  }
}
