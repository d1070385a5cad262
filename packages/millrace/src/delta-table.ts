import type { Session } from "@millrace/core";
import type { DeltaTable as Loaded } from "@millrace/source-delta";

export type DeltaTable = Loaded;

/** Changes a Delta table and looks after it. The connector is loaded on first use. */
export const DeltaTable = {
  async forPath(session: Session, path: string): Promise<DeltaTable> {
    return (await import("@millrace/source-delta")).DeltaTable.forPath(session, path);
  },
  async forName(session: Session, name: string): Promise<DeltaTable> {
    return (await import("@millrace/source-delta")).DeltaTable.forName(session, name);
  },
  async isDeltaTable(session: Session, path: string): Promise<boolean> {
    return (await import("@millrace/source-delta")).DeltaTable.isDeltaTable(session, path);
  },
};
