// Matches the fields that a scan wants to the file's own.
import { NameIndex } from "@millrace/conversions";
import {
  type ColumnReference,
  type DataType,
  type DecodeRequest,
  MillraceError,
  sameName,
} from "@millrace/core/connector";
import { canRead } from "./conversion.js";
import { ROOT_COLUMN, type TypeNode, UNION_TAG } from "./schema.js";

/** The names that old versions of Hive give to the columns of every table. */
const HIVE_NAME = /^_col\d+$/;

export interface Projection {
  /** `undefined` if the file lacks it. A union's tag has the union's node. */
  readonly node: TypeNode | undefined;
  readonly type: DataType;
  /** For errors. */
  readonly path: string;
  readonly children: readonly Projection[];
}

type Parent = Pick<TypeNode, "names" | "children">;

export class Projector {
  private readonly columns: Parent;
  private readonly indexes = new Map<readonly string[], NameIndex>();

  constructor(
    root: TypeNode,
    { fileSchema }: Pick<DecodeRequest, "fileSchema">,
    positional: boolean,
    private readonly caseSensitive: boolean,
  ) {
    const own = root.kind === "struct" ? root : { names: [ROOT_COLUMN], children: [root] };
    const wanted = fileSchema.fields.map(({ name }) => name);
    const isNameless = own.names.every((name) => HIVE_NAME.test(name)) && !wanted.some((name) => HIVE_NAME.test(name));
    this.columns = positional || isNameless ? { names: wanted, children: own.children } : own;
  }

  column(name: string, type: DataType): Projection {
    return this.project(this.find(this.columns, name), type, name);
  }

  /** The column behind a predicate: "missing" if the file lacks it, and `undefined` if it has no usable statistics. */
  leaf({ path, type }: ColumnReference): TypeNode | "missing" | undefined {
    let node = this.find(this.columns, path[0]);
    for (const name of path.slice(1)) {
      if (node === undefined) break;
      if (node.kind !== "struct") return undefined;
      node = this.find(node, name);
    }
    if (node === undefined) return "missing";
    return canRead(node, type) ? node : undefined;
  }

  private find({ names, children }: Parent, name: string): TypeNode | undefined {
    const index = this.indexes.get(names) ?? new NameIndex(names);
    this.indexes.set(names, index);
    const found = index.find(name, this.caseSensitive);
    if (found.length <= 1) return children[found[0]];
    const list = found.map((position) => `"${names[position]}"`).join(" and ");
    throw new MillraceError("AMBIGUOUS_COLUMN_OR_FIELD", `it could be any of the file's columns ${list}.`, {
      column: name,
      hint: "Spell the name exactly as one of them, or give a schema and set positional.",
    });
  }

  private project(node: TypeNode | undefined, type: DataType, path: string): Projection {
    const hasParts = node !== undefined && node.type.kind === type.kind;
    return { node, type, path, children: hasParts ? this.childrenOf(node, type, path) : [] };
  }

  private childrenOf(node: TypeNode, type: DataType, path: string): Projection[] {
    if (type.kind === "array") return [this.project(node.children[0], type.element, path)];
    if (type.kind === "map") return [type.key, type.value].map((part, i) => this.project(node.children[i], part, path));
    if (type.kind !== "struct") return [];
    return type.fields.map((field) => {
      const isTag = node.kind === "union" && sameName(field.name, UNION_TAG, this.caseSensitive);
      const tag: TypeNode = { ...node, children: [], type: { kind: "byte" } };
      return this.project(isTag ? tag : this.find(node, field.name), field.type, `${path}.${field.name}`);
    });
  }
}

/** The numbers of the columns whose streams are needed. */
export function columnIds({ node, children }: Projection): number[] {
  return node === undefined ? [] : [node.id, ...children.flatMap(columnIds)];
}
