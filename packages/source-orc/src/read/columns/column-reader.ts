// Nulls and nesting. A column stores nothing for the rows where its parent is null.
import {
  type Context,
  childType,
  countBits,
  type DataType,
  type FlatVector,
  fixedVector,
  flatten,
  isValid,
  newBitmap,
  nullVector,
  setBit,
  toMillraceError,
  type Vector,
  withNulls,
} from "@millrace/core/connector";
import { corrupt, mismatch } from "../../errors.js";
import { StreamKind } from "../../metadata/messages.js";
import { canRead, conversionOf } from "../conversion.js";
import { checkLimit } from "../limits.js";
import type { Projection } from "../projection.js";
import type { TypeNode } from "../schema.js";
import type { Stripe } from "../stripe.js";
import { offsetsOf } from "./strings.js";
import { valuesReader } from "./values.js";

type Validity = Uint8Array | null;

/** Gives `length` rows, of which only those in `validity` have anything stored. */
type ColumnReader = (length: number, validity: Validity) => Vector;

/** Narrows a parent's validity by the column's own nulls. */
function presenceReader(stripe: Stripe, column: number): (length: number, parent: Validity) => Validity {
  if (!stripe.has(column, StreamKind.PRESENT)) return (_, parent) => parent;
  const decoder = stripe.bits(column, StreamKind.PRESENT);
  return (length, parent) => {
    const count = countBits(parent, length);
    const present = decoder.read(count);
    if (countBits(present, count) === count) return parent;
    if (parent === null) return present;
    const validity = newBitmap(length);
    for (let row = 0, next = 0; row < length; row++) {
      if (isValid(parent, row) && isValid(present, next++)) setBit(validity, row);
    }
    return validity;
  };
}

function structOf(type: DataType, length: number, validity: Validity, children: readonly Vector[]): FlatVector {
  return { layout: "struct", type, length, validity, children: children.map(flatten) };
}

class ReaderBuilder {
  constructor(
    private readonly stripe: Stripe,
    private readonly context: Context,
  ) {}

  async all(projections: readonly Projection[]): Promise<ColumnReader[]> {
    const readers: ColumnReader[] = [];
    for (const projection of projections) readers.push(await this.column(projection));
    return readers;
  }

  private async column(projection: Projection): Promise<ColumnReader> {
    const { node, type, path } = projection;
    if (node === undefined) return (length) => nullVector(type, length);
    const fail = (error: unknown): never => {
      throw toMillraceError(error, "CORRUPT_FILE", { column: path });
    };
    const validityOf = presenceReader(this.stripe, node.id);
    const read = await this.body(node, projection).catch(fail);
    return (length, parent) => {
      try {
        return read(length, validityOf(length, parent));
      } catch (error) {
        return fail(error);
      }
    };
  }

  private async body(node: TypeNode, projection: Projection): Promise<ColumnReader> {
    const { type, path, children } = projection;
    if (!canRead(node, type)) {
      // A column that holds only nulls can be read as any type.
      return (length, validity) => {
        if (countBits(validity, length) > 0) throw mismatch(node.type, type);
        return nullVector(type, length);
      };
    }
    if (node.kind === "union") return this.union(node, projection);
    if (type.kind === "array" || type.kind === "map") return this.list(node, childType(type), projection);
    if (type.kind === "struct") {
      const fields = await this.all(children);
      return (length, validity) => {
        const vectors = fields.map((read) => read(length, validity));
        return structOf(type, length, validity, vectors);
      };
    }
    const message = `Column "${path}" has nanoseconds, which are cut to microseconds.`;
    const read = await valuesReader(this.stripe, node, type, () => {
      this.context.warn({ code: "NANOSECONDS_DROPPED", message });
    });
    return (length, validity) => withNulls(read(countBits(validity, length)), validity, length);
  }

  private async list(node: TypeNode, itemType: DataType, { type, children }: Projection): Promise<ColumnReader> {
    const lengths = this.stripe.integers(node.id, StreamKind.LENGTH, {});
    const parts = await this.all(children);
    return (length, validity) => {
      const count = countBits(validity, length);
      const offsets = offsetsOf(lengths.read(count), length, validity);
      const itemCount = offsets[length];
      checkLimit(itemCount, "list items in a few rows");
      const vectors = parts.map((read) => read(itemCount, null));
      const child = type.kind === "map" ? structOf(itemType, itemCount, null, vectors) : flatten(vectors[0]);
      return { layout: "list", type, length, validity, offsets, child };
    };
  }

  /** A struct of the tag and a field for each variant, which is null in the rows of the others. */
  private async union(node: TypeNode, { type, children }: Projection): Promise<ColumnReader> {
    const decoder = this.stripe.bytes(node.id, StreamKind.DATA);
    const isTag = (child: Projection): boolean => child.node?.id === node.id;
    const fields = await this.all(children.map((child) => (isTag(child) ? { ...child, node: undefined } : child)));
    return (length, validity) => {
      const tags = decoder.read(countBits(validity, length));
      if (tags.some((tag) => tag >= node.children.length)) throw corrupt("a union has a tag without a variant.");
      const vectors = children.map((child, index) => {
        if (isTag(child)) {
          const stored = fixedVector({ kind: "byte" }, tags.length, null, new Int8Array(tags));
          const convert = conversionOf(stored.type, child.type);
          if (convert === undefined) throw mismatch(stored.type, child.type);
          return withNulls(convert(stored), validity, length);
        }
        const variant = node.children.findIndex(({ id }) => id === child.node?.id);
        const rows = newBitmap(length);
        for (let row = 0, next = 0; row < length; row++) {
          if (isValid(validity, row) && tags[next++] === variant) setBit(rows, row);
        }
        return fields[index](length, rows);
      });
      return structOf(type, length, validity, vectors);
    };
  }
}

/** Makes the stripe's decoders, and gives a function that reads the next rows of the columns. */
export async function columnReaders(
  columns: readonly Projection[],
  stripe: Stripe,
  context: Context,
): Promise<(length: number) => Vector[]> {
  const { root } = stripe.tail;
  const rootValidity = root.kind === "struct" ? presenceReader(stripe, root.id) : () => null;
  const readers = await new ReaderBuilder(stripe, context).all(columns);
  return (length) => {
    const validity = rootValidity(length, null);
    return readers.map((read) => read(length, validity));
  };
}
