import { type PackedBatch, readBatch } from "../../columns/batch-bytes.js";
import type { PluginModule } from "../../connector/plugin.js";
import { type ErrorDetails, explainOverflow, MillraceError, toMillraceError } from "../../types/errors.js";
import type { Settings } from "../../types/settings.js";
import type { StoreAccess } from "../memory/block-store.js";
import type { LaneEvent } from "./lane.js";
import type { Stage } from "./stage.js";

export interface LaneOrder {
  readonly stage: Stage;
  readonly nextTask: Int32Array;
  readonly modules: readonly PluginModule[];
  readonly settings: Settings;
  readonly threads: number;
  readonly memoryLimit: number;
  readonly tempDir: string;
  readonly store: StoreAccess;
}

/** A worker may run several lanes at once; `lane` tells them apart. */
export type ToWorker =
  | ({ readonly kind: "start"; readonly lane: number } & LaneOrder)
  | { readonly kind: "release"; readonly lane: number; readonly bytes: number }
  | { readonly kind: "stop"; readonly lane: number };

export interface FromWorker {
  readonly lane: number;
  readonly event: LaneEvent;
  /** Whether the event's value is a packed batch. */
  readonly isPacked?: boolean;
}

interface PackedError extends ErrorDetails {
  readonly code: string;
  readonly reason: string;
}

/** Cloning an error drops its class and its own properties. */
export function packError(error: unknown): PackedError {
  const { code, reason, hint, file, line, column, cause } = toMillraceError(explainOverflow(error), "INTERNAL_ERROR");
  const plainCause =
    cause instanceof Error ? Object.assign(new Error(cause.message), { stack: cause.stack }) : undefined;
  return { code, reason, hint, file, line, column, cause: plainCause };
}

function unpackError(packed: unknown): MillraceError {
  const { code, reason, ...details } = packed as PackedError;
  return new MillraceError(code, reason, details);
}

export function unpackEvent({ event, isPacked }: FromWorker): LaneEvent {
  if (event.kind === "failed") return { ...event, error: unpackError(event.error) };
  if (event.kind !== "output" || !isPacked) return event;
  const packed = event.value as PackedBatch;
  return { ...event, value: readBatch(packed.bytes, packed) };
}
