// Runs an incremental load, and kills itself at a given call that changes or syncs the disk.
import { watchCalls } from "../writing/system-calls.mjs";
import { load } from "./nightly-load.mjs";

const [folder, format, fatalCall] = process.argv.slice(2);
let calls = 0;
const onCall = ({ name, changes }) => {
  if ((changes || name === "fsync") && ++calls === Number(fatalCall)) process.kill(process.pid, "SIGKILL");
};
await watchCalls(folder, onCall, () => load(folder, format));
console.log(calls);
