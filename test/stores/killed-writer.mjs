// Runs one scenario's write through a proxy, whose owner kills this process at some request.
import { SCENARIOS } from "./scenarios.mjs";
import { STORES } from "./stores.mjs";

const [name, url, scenario, folder] = process.argv.slice(2);
const { session } = STORES.find((store) => store.name === name).session({ via: { url } });
await SCENARIOS[scenario].writeNew(session, folder);
