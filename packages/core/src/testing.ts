// The conformance suite for connectors. Every name here is kept for good.
export { type ConformanceCheck, conformanceChecks } from "./testing/checks.js";
export { type FileSystemTarget, fileSystemChecks } from "./testing/file-system-checks.js";
export type { ConformanceTarget, DataPlace, FixedData, Sample } from "./testing/target.js";
