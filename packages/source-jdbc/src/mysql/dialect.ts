import type { Dialect } from "../dialect.js";
import { CONNECTION_OPTIONS, locate, type MysqlServer } from "./connect/server.js";
import { describe } from "./read/describe.js";
import { read } from "./read/read-query.js";
import { syntax } from "./syntax.js";
import { openTarget } from "./write/target.js";

/** MySQL and MariaDB. */
export const mysql: Dialect<MysqlServer> = { options: CONNECTION_OPTIONS, syntax, locate, describe, read, openTarget };
