// Turns a range of a stored array's rows into a vector, and checks all that the engine will take on trust.
import {
  childType,
  concatVectors,
  type DataType,
  type FlatVector,
  fixedVector,
  flatten,
  isValid,
  nullVector,
  take,
  type Vector,
} from "@millrace/core/connector";
import { corrupt } from "../errors.js";
import { TypeId } from "../metadata/layout.js";
import type { BodyBuffer, StoredArray } from "./body.js";
import { readBytes, readOffsets } from "./byte-values.js";
import { fixedValues, integersOf } from "./fixed-values.js";

const MAX_ITEMS = 2 ** 28;

async function readBits(buffer: BodyBuffer, start: number, end: number): Promise<Uint8Array> {
  const bytes = await buffer.slice(start >>> 3, (end + 7) >>> 3);
  const shift = start & 7;
  return shift === 0 ? bytes : bytes.map((byte, index) => (byte >> shift) | (bytes[index + 1] << (8 - shift)));
}

export class ArrayReader {
  private readonly dictionaries = new Map<number, FlatVector>();

  /** `onRounding` is told the name of a field that has lost nanoseconds. */
  constructor(private readonly onRounding: (name: string) => void) {}

  /** Replaces a dictionary's entries, or adds to them. */
  async setDictionary(id: number, array: StoredArray, type: DataType, isDelta: boolean): Promise<void> {
    if (array.length > MAX_ITEMS) throw corrupt("a dictionary is too long.");
    const entries = flatten(await this.read(array, type, 0, array.length));
    const earlier = isDelta ? this.dictionaries.get(id) : undefined;
    this.dictionaries.set(id, earlier === undefined ? entries : concatVectors(type, [earlier, entries]));
  }

  /** The rows from `start` up to `end`. `type` is what `fieldOf` gives for the array's field. */
  async read(array: StoredArray, type: DataType, start: number, end: number): Promise<Vector> {
    const length = end - start;
    if (start < 0 || end > array.length || length > MAX_ITEMS)
      throw corrupt("an array is shorter than its parent needs.");
    if (length === 0 || type.kind === "void") return nullVector(type, length);
    const validity = array.nullCount === 0 ? null : await readBits(array.buffers[0], start, end);
    if (array.field.dictionary !== undefined) return this.readIndices(array, type, start, end, validity);
    switch (type.kind) {
      case "boolean":
        return fixedVector(type, length, validity, await readBits(array.buffers[1], start, end));
      case "string":
      case "binary":
        return readBytes(array, type, start, end, validity);
      case "array":
      case "map": {
        const { offsets, first } = await this.listOffsets(array, start, end);
        const child = flatten(await this.read(array.children[0], childType(type), first, first + offsets[length]));
        return { layout: "list", type, length, validity, offsets, child };
      }
      case "struct": {
        const children: FlatVector[] = [];
        for (const [index, child] of array.children.entries()) {
          children.push(flatten(await this.read(child, type.fields[index].type, start, end)));
        }
        return { layout: "struct", type, length, validity, children };
      }
      default: {
        const { name, type: stored } = array.field;
        const { width = 0 } = stored;
        const bytes = await array.buffers[1].slice(start * width, end * width);
        return fixedVector(
          type,
          length,
          validity,
          fixedValues(bytes, stored, type, validity, () => this.onRounding(name)),
        );
      }
    }
  }

  private async listOffsets(
    array: StoredArray,
    start: number,
    end: number,
  ): Promise<{ offsets: Int32Array; first: number }> {
    const { id, size = 0 } = array.field.type;
    if (id !== TypeId.fixedSizeList) return readOffsets(array, start, end);
    if ((end - start) * size > MAX_ITEMS) throw corrupt("a list is too long.");
    return { offsets: Int32Array.from({ length: end - start + 1 }, (_, row) => row * size), first: start * size };
  }

  private async readIndices(
    { field, buffers }: StoredArray,
    type: DataType,
    start: number,
    end: number,
    validity: Uint8Array | null,
  ): Promise<Vector> {
    const { width = 4, isSigned } = field.dictionary?.indexType ?? {};
    const stored = integersOf(await buffers[1].slice(start * width, end * width), width, isSigned);
    // A stream may send a batch of nulls before the dictionary.
    const dictionary = this.dictionaries.get(field.dictionary?.id ?? -1) ?? nullVector(type, 0);
    const length = end - start;
    const indices = new Int32Array(length);
    for (let row = 0; row < length; row++) {
      if (!isValid(validity, row)) continue;
      const index = Number(stored[row]);
      if (index < 0 || index >= dictionary.length) throw corrupt("an index lies outside its dictionary.");
      indices[row] = index;
    }
    if (dictionary.length === 0) return nullVector(type, length);
    if (dictionary.validity === null) return { layout: "dictionary", type, length, validity, indices, dictionary };
    const taken = flatten(take(dictionary, indices));
    const both = validity && taken.validity?.map((byte, index) => byte & validity[index]);
    return { ...taken, validity: both ?? validity ?? taken.validity };
  }
}
