import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { expect, test } from "vitest";
import { tempFolder } from "../../../test/support/temp-folder.mjs";

const SCRIPT = `
  import { Session } from "node:inspector";
  const { createSession } = await import("millrace");
  await (await createSession({ allowPaths: [process.argv[1], "s3://lake"] }).read.csv(process.argv[1])).count();
  const inspector = new Session();
  inspector.connect();
  inspector.on("Debugger.scriptParsed", ({ params }) => console.log(params.url));
  inspector.post("Debugger.enable");`;

test("a script that reads a local CSV file loads no store", () => {
  const file = join(tempFolder({ "a.csv": "id\n1\n" }), "a.csv");
  const loaded = execFileSync(process.execPath, ["--input-type=module", "-e", SCRIPT, file], { encoding: "utf8" });
  expect(loaded).toContain("source-csv/dist");
  expect(loaded).not.toMatch(/store-\w+\/dist|@aws-sdk|@azure|google-auth/);
});
