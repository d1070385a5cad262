// Warnings about what a file holds and its inferred schema does not show.
import type { Context, DataType, StructType } from "@millrace/core/connector";
import type { Footer } from "../footer.js";
import type { LeafNode, SchemaNode, StructNode } from "../schema.js";
import { annotationOf } from "./annotation.js";

const UNIT_NAMES = { seconds: "seconds", millis: "milliseconds", micros: "microseconds", nanos: "nanoseconds" };

function noticeOf(leaf: LeafNode, type: DataType, footer: Footer): [code: string, text: string] | undefined {
  const { kind } = annotationOf(leaf.element);
  const unit = footer.durationUnits[leaf.index];
  if (kind === "uuid" && type.kind === "binary") {
    return ["UUID_READ_AS_BINARY", "UUIDs, which are read as 16 bytes. Declare it as string for their usual text."];
  }
  if (kind === "time") {
    const text =
      "times of day, which are read as intervals from midnight. Declare it as string for text like 09:30:00.";
    return ["TIME_READ_AS_INTERVAL", text];
  }
  if (unit === undefined || type.kind !== "long") return undefined;
  const text = `durations, which are read as longs that count ${UNIT_NAMES[unit]}. Declare it as interval day to second.`;
  return ["DURATION_READ_AS_LONG", text];
}

/** `schema` is the one that was inferred from the footer. */
export function warnOfHiddenMeaning(footer: Footer, schema: StructType, { warn }: Context): void {
  const visit = (node: SchemaNode, type: DataType, path: string): void => {
    if (node.kind === "leaf") {
      const notice = noticeOf(node, type, footer);
      if (notice !== undefined) warn({ code: notice[0], message: `Column "${path}" holds ${notice[1]}` });
    } else if (node.kind === "struct" && type.kind === "struct") {
      for (const [index, field] of type.fields.entries()) {
        visit(node.children[index], field.type, path === "" ? field.name : `${path}.${field.name}`);
      }
    } else if (node.kind === "list" && type.kind === "array") {
      visit(node.item, type.element, path);
    } else if (node.kind === "map" && type.kind === "map") {
      const [key, value] = (node.item as StructNode).children;
      visit(key, type.key, path);
      visit(value, type.value, path);
    }
  };
  visit(footer.root, schema, "");

  const name = footer.rangeIndex?.name;
  if (name === undefined || schema.fields.some((field) => field.name === name)) return;
  const message = `The pandas index "${name}" is stored as a range and not as a column. Declare a column "${name}" as long to read it.`;
  warn({ code: "PANDAS_INDEX_NOT_READ", message });
}
