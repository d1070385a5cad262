import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { MillraceError, type Session, type SessionOptions } from "@millrace/core";
import type { Settings } from "@millrace/core/connector";
import { createSession } from "../session.js";
import { escapeLines } from "./escape.js";
import { withFlags } from "./flag-hints.js";
import { isUrl } from "./places.js";
import { ProgressBar } from "./progress-bar.js";

export type SessionFlags = Pick<SessionOptions, "threads" | "memoryLimit" | "timeZone" | "warehouse" | "defaults">;

/** What a command works with: a session, the terminal, and a way to be stopped. */
export class Run {
  readonly session: Session;
  readonly settings: Settings;
  readonly bar = new ProgressBar();
  private stopper = new AbortController();
  private folder: string | undefined;
  private hasOptionFlags = false;
  private output: string | undefined;

  constructor({ threads, memoryLimit, warehouse, timeZone = "UTC", defaults = "millrace" }: SessionFlags) {
    this.settings = { timeZone, defaults, ansi: true, caseSensitive: false };
    this.session = createSession({
      ...this.settings,
      threads,
      memoryLimit,
      warehouse,
      onProgress: (progress) => this.bar.update(progress),
      onWarning: ({ message, file }) => this.tell(`Warning: ${this.advice(message, file)}`),
    });
  }

  get signal(): AbortSignal {
    return this.stopper.signal;
  }

  stop(): void {
    this.stopper.abort();
  }

  /** Before each statement of a prompt. */
  restart(): void {
    this.stopper = new AbortController();
    this.bar.restart();
  }

  /** From now on, hints name the flags for reading. SQL has no such flags, so its hints stay as they are. */
  startReading(): void {
    this.hasOptionFlags = true;
  }

  /** From now on, hints name the flags for writing, unless they are about a file outside `output`. */
  startWriting(output: string): void {
    this.output = isUrl(output) ? output.replace(/\/+$/, "") : resolve(output);
  }

  /** A path that is removed when the process ends. */
  tempPath(name: string): string {
    if (this.folder === undefined) {
      const folder = mkdtempSync(join(tmpdir(), "millrace-"));
      process.once("exit", () => rmSync(folder, { recursive: true, force: true }));
      this.folder = folder;
    }
    return join(this.folder, name);
  }

  async write(output: string | Uint8Array): Promise<void> {
    if (process.stdout.isTTY) this.bar.clear();
    if (!process.stdout.write(output)) await once(process.stdout, "drain", { signal: this.signal });
  }

  print(text: string): Promise<void> {
    return this.write(`${text}\n`);
  }

  /** For the person, not the pipe. */
  tell(text: string): void {
    this.bar.clear();
    process.stderr.write(`${escapeLines(text)}\n`);
  }

  report(error: unknown): void {
    this.tell(this.signal.aborted ? "Cancelled." : this.describe(error));
  }

  private describe(error: unknown): string {
    if (!(error instanceof MillraceError)) return `Error: ${error instanceof Error ? error.message : error}`;
    const { message, hint, file } = error;
    return hint ? message.slice(0, -hint.length) + this.advice(hint, file) : message;
  }

  private advice(text: string, file: string | undefined): string {
    if (!this.hasOptionFlags) return text;
    const isWriting = this.output !== undefined && (file === undefined || `${file}/`.startsWith(`${this.output}/`));
    return withFlags(text, isWriting ? "--write-option" : "--option");
  }
}
