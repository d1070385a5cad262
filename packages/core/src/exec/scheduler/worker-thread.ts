import type { MessagePort } from "node:worker_threads";
import { packBatch } from "../../columns/batch-bytes.js";
import type { Batch } from "../../columns/vector.js";
import type { ConnectorPlugin, PluginModule } from "../../connector/plugin.js";
import { toMillraceError } from "../../types/errors.js";
import { Connectors } from "../connectors.js";
import { Lane, type LaneEvent, NO_WORK } from "./lane.js";
import { type FromWorker, type LaneOrder, packError, type ToWorker } from "./worker-messages.js";

type PluginFactory = (options: unknown) => ConnectorPlugin | Promise<ConnectorPlugin>;

async function loadPlugin({ url, exportName, options }: PluginModule): Promise<ConnectorPlugin> {
  try {
    const exports: Record<string, PluginFactory> = await import(url);
    return await exports[exportName](options);
  } catch (error) {
    throw toMillraceError(error, "PLUGIN_NOT_LOADED", { file: url });
  }
}

async function makeLane(order: LaneOrder, send: (event: LaneEvent) => void): Promise<Lane> {
  const { stage, nextTask, settings, threads, memoryLimit, tempDir, store } = order;
  const connectors = new Connectors(await Promise.all(order.modules.map(loadPlugin)));
  const context = { settings, threads, memoryLimit, tempDir };
  return new Lane({ stage, nextTask, context, connectors, store, send });
}

/** Runs the lanes that the main thread asks for. */
export function serveLanes(port: MessagePort): void {
  const lanes = new Map<number, Promise<Lane | undefined>>();

  const start = async (id: number, order: LaneOrder): Promise<Lane | undefined> => {
    const send = (event: LaneEvent): void => {
      if (event.kind === "ended") lanes.delete(id);
      if (event.kind === "output" && order.stage.terminal.kind === "stream") {
        // Cloning a batch would copy the whole of every buffer that it has a view of. The bytes are not
        // transferred: once a thread has given up a buffer, V8 checks its every access to any typed array.
        const value = packBatch(event.value as Batch);
        port.postMessage({ lane: id, event: { ...event, value }, isPacked: true } satisfies FromWorker);
        return;
      }
      const packed = event.kind === "failed" ? { ...event, error: packError(event.error) } : event;
      port.postMessage({ lane: id, event: packed } satisfies FromWorker);
    };
    try {
      const lane = await makeLane(order, send);
      void lane.run();
      return lane;
    } catch (error) {
      send({ kind: "failed", task: 0, error });
      send({ kind: "ended", work: NO_WORK });
      return undefined;
    }
  };

  port.on("message", async (message: ToWorker) => {
    if (message.kind === "start") lanes.set(message.lane, start(message.lane, message));
    else if (message.kind === "release") (await lanes.get(message.lane))?.release(message.bytes);
    else (await lanes.get(message.lane))?.stop();
  });
}
