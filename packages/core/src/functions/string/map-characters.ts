// Functions that replace each character by itself. The kernel in `assembly/functions/map-characters.ts` looks
// characters up in tables, which are filled from the function's own definition as characters first turn up.

import { Arena } from "@millrace/kernels";
import { MIN_KERNEL_ROWS } from "../../columns/batch-memory.js";
import { stageColumn } from "../../columns/kernel-column.js";
import { asBytes } from "../../columns/layouts.js";
import type { BytesVector } from "../../columns/vector.js";
import { STRING } from "../../types/data-type.js";
import type { Kernel } from "../definition.js";
import { newTextResult, textResult, withinSlice } from "./text-kernel.js";
import { isValidText } from "./utf8.js";

const TABLE_BYTES = 4 * 2 ** 16;
/** Characters are entered in a table so many at a time. */
const BLOCK_SIZE = 64;
const REMOVED = 2 ** 32 - 1;
const DECLINED = 2 ** 32 - 2;
const MAPPED = -1;

/** What a character becomes, or `undefined` if that depends on its neighbours. */
type Mapping = (character: string) => string | undefined;

export interface CharacterMapping {
  readonly map: Mapping;
  /** For a character at the start of the text, or after a space, if that differs. */
  readonly mapWordStart?: Mapping;
  /** Set if all that `map` does to ASCII is to flip the case of the 26 letters from this one. */
  readonly firstLetter?: "a" | "A";
}

function tableWord(replacement: string | undefined): number {
  if (replacement === "") return REMOVED;
  const bytes = Buffer.from(replacement ?? "\0");
  return bytes.length > 4 || bytes.includes(0) ? DECLINED : bytes.readUIntLE(0, bytes.length);
}

class CharacterTables {
  private readonly arena = new Arena();
  private readonly tables: readonly { readonly address: number; readonly map: Mapping }[];

  constructor(private readonly mapping: CharacterMapping) {
    const maps = mapping.mapWordStart === undefined ? [mapping.map] : [mapping.map, mapping.mapWordStart];
    this.tables = maps.map((map) => ({ address: this.arena.allocateZeros(TABLE_BYTES), map }));
  }

  /** `undefined` if the text has a character that only the general code can map. */
  apply(text: BytesVector): BytesVector | undefined {
    const [table, wordStarts = table] = this.tables;
    const firstLetter = this.mapping.firstLetter?.charCodeAt(0) ?? 0;
    // Replacements are short, so the result cannot outgrow its input by much.
    return withinSlice(Infinity, (arena) => {
      const result = newTextResult(arena);
      const column = stageColumn(arena, text);
      for (;;) {
        const outcome = arena.kernels.mapCharacters(
          result,
          text.length,
          column,
          table.address,
          wordStarts.address,
          firstLetter,
        );
        if (outcome < 0) return outcome === MAPPED ? textResult(arena, result, STRING, text.validity) : undefined;
        this.enter(outcome);
      }
    });
  }

  private enter(code: number): void {
    // The many characters of East Asian scripts are entered in larger blocks, since each block restarts the kernel.
    const size = code < 0x3000 ? BLOCK_SIZE : 64 * BLOCK_SIZE;
    const first = code - (code % size);
    for (const { address, map } of this.tables) {
      const words = this.arena.memory.words.subarray(address / 4);
      for (let each = first; each < first + size; each++) words[each] = tableWord(map(String.fromCharCode(each)));
    }
  }
}

/** Queries share a mapping's tables until the garbage collector takes them, so they keep no kernel memory alive. */
const knownTables = new WeakMap<CharacterMapping, WeakRef<CharacterTables>>();

/** A kernel that maps the characters of its first argument, and leaves the batches that it cannot do to `general`. */
export function mappingKernel(mapping: CharacterMapping, general: Kernel): Kernel {
  let tables: CharacterTables | undefined;
  return (args, length) => {
    const text = asBytes(args[0]);
    if (length < MIN_KERNEL_ROWS || !isValidText(text)) return general(args, length);
    tables ??= knownTables.get(mapping)?.deref() ?? new CharacterTables(mapping);
    knownTables.set(mapping, new WeakRef(tables));
    return tables.apply(text) ?? general(args, length);
  };
}

/** A capital sigma becomes one of two letters, by its place in its word. */
export function lowerCaseOf(character: string): string | undefined {
  return character === "Σ" ? undefined : character.toLowerCase();
}
