import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";
import { goOffline } from "./test/support/offline-environment.mjs";

goOffline();

// Packages are tested as built, through their entry points, and Node loads them itself, as it does on workers.
const shared = {
  testTimeout: 120_000,
  hookTimeout: 300_000,
  server: { deps: { external: [/\/packages\/[^/]+\/dist\//] } },
};
const WITH_PYTHON = ["corpus", "interop", "spark"];
const WITHOUT_PYTHON = ["docs", "install", "kills", "mysql"];

export default defineConfig({
  test: {
    // The default leaves a core idle, which on two cores is half of them.
    maxWorkers: availableParallelism(),
    projects: [
      {
        test: {
          ...shared,
          name: "unit",
          include: ["packages/*/test/**/*.test.ts", "test/**/*.test.ts"],
          exclude: [...WITH_PYTHON, ...WITHOUT_PYTHON, "stores"].map((name) => `test/${name}/**`),
        },
      },
      ...WITHOUT_PYTHON.map((name) => ({ test: { ...shared, name, include: [`test/${name}/**/*.test.ts`] } })),
      ...WITH_PYTHON.map((name) => ({
        test: { ...shared, name, include: [`test/${name}/**/*.test.ts`], globalSetup: ["test/support/python.mjs"] },
      })),
      {
        test: {
          ...shared,
          name: "stores",
          testTimeout: 300_000,
          include: ["test/stores/**/*.test.ts"],
          globalSetup: ["test/support/python.mjs", "test/stores/servers.mjs"],
        },
      },
    ],
  },
});
