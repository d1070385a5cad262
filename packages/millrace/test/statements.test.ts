import { expect, test } from "vitest";
import { splitStatements } from "../src/cli/statements.js";

test("a script is one statement, up to its last END", () => {
  const script =
    "a: BEGIN IF true THEN SELECT CASE WHEN true THEN 1 END; END IF; CASE 1 WHEN 1 THEN BEGIN END; END CASE; END a";
  expect(splitStatements(`SELECT 1; ${script}; BEGIN SELECT 2;`)).toEqual({
    statements: ["SELECT 1", script],
    rest: " BEGIN SELECT 2;",
  });
});
