import { fileSystemChecks } from "@millrace/core/testing";
import { describe, test } from "vitest";
import { STORES } from "./stores.mjs";

describe.each(STORES)("$name", ({ fileSystem, newFolder }) => {
  for (const { name, run } of fileSystemChecks({ fileSystem, newFolder, isObjectStore: true })) test(name, run);
});
