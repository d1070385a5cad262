import { parentPort } from "node:worker_threads";
import { serveLanes } from "./exec/scheduler/worker-thread.js";

if (parentPort !== null) serveLanes(parentPort);
