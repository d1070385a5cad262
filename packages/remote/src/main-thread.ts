// A function in a plugin's options, such as one that gives credentials, cannot be sent to a worker. So it stays on the
// thread that made the plugin, and workers call it there through a named channel.
import { randomUUID } from "node:crypto";
import { BroadcastChannel } from "node:worker_threads";

/** Stands for a function of the main thread. Plain data. */
export interface MainThreadCall {
  readonly channel: string;
}

interface Message {
  readonly call: string;
  readonly args?: unknown[];
  readonly answer?: { readonly value?: unknown; readonly failure?: string };
}

function listen(name: string, listener: (message: Message) => void): BroadcastChannel {
  const channel = new BroadcastChannel(name);
  channel.onmessage = (event) => listener((event as { data: Message }).data);
  return channel;
}

/** Lets workers call a function. Its arguments and its result must survive `structuredClone`. */
export function serveWorkers(served: (...args: never[]) => unknown): MainThreadCall {
  const name = `millrace-${randomUUID()}`;
  const channel = listen(name, async ({ call, args }) => {
    if (args === undefined) return;
    try {
      channel.postMessage({ call, answer: { value: await served(...(args as never[])) } });
    } catch (error) {
      channel.postMessage({ call, answer: { failure: error instanceof Error ? error.message : String(error) } });
    }
  });
  channel.unref();
  return { channel: name };
}

/** Calls the function that `serveWorkers` stands for. */
export function viaMainThread<Result>({ channel: name }: MainThreadCall, ...args: unknown[]): Promise<Result> {
  const own = randomUUID();
  return new Promise((resolve, reject) => {
    const channel = listen(name, ({ call, answer }) => {
      if (call !== own || answer === undefined) return;
      channel.close();
      if (answer.failure === undefined) resolve(answer.value as Result);
      else reject(new Error(answer.failure));
    });
    channel.postMessage({ call: own, args });
  });
}

const instances = new Map<string, unknown>();

/** A worker makes its plugins anew for each stage. This keeps one for each id, with its connections and credentials. */
export function perInstance<Instance>(id: string, make: () => Instance): Instance {
  if (!instances.has(id)) instances.set(id, make());
  return instances.get(id) as Instance;
}
