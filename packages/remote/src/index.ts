export type { Bucket, ListPage, ListRequest, ObjectInfo, PutCondition, Upload } from "./bucket.js";
export { bucketFileSystem, type Provider } from "./bucket-file-system.js";
export { checkedSettings, STORE_OPTIONS, type StoreOptions } from "./bucket-settings.js";
export { Fault, type FaultKind, faultOfStatus, networkFault, unless } from "./fault.js";
export { type MainThreadCall, perInstance, serveWorkers, viaMainThread } from "./main-thread.js";
export { rangeHeader, receiveRange, unquoted } from "./read/answers.js";
export { ReadBudget } from "./read/read-budget.js";
export { type Fetched, openRemoteFile, type RangeSource } from "./read/remote-file.js";
export { type Attempt, DEFAULT_SCOPE, REQUEST_OPTIONS, Requester, type RequestOptions } from "./requester.js";
