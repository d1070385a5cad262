/** The session's settings that decide what data and expressions mean. Plain data, the same on every thread. */
export interface Settings {
  readonly timeZone: string;
  readonly ansi: boolean;
  readonly caseSensitive: boolean;
  /** What an option that is left unset means. */
  readonly defaults: "millrace" | "spark";
  /**
   * The session's fence, with local folders made absolute. The file system keeps to it. A source without files is
   * used only if an entry is its name and a colon.
   */
  readonly allowPaths?: readonly string[];
}

/** Something that the user should know, and that did not stop the job. */
export interface Warning {
  readonly code: string;
  readonly message: string;
  readonly file?: string;
  /** The column concerned. A job gives one warning for each code, file and column, whatever the example in it. */
  readonly column?: string;
}
