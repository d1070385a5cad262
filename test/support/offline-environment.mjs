// The environment of every test and benchmark process: no cloud client finds real credentials or asks for any.
import { devNull } from "node:os";
import { fileURLToPath } from "node:url";

const CLOUD_VARIABLE = /^(AWS_|AZURE_|GOOGLE_|GCE_|GCLOUD_|CLOUDSDK_|STORAGE_EMULATOR_|IDENTITY_|MSI_|IMDS_)/;

/** Node's flag that loads the guard. */
export const GUARD_FLAG = `--require=${JSON.stringify(fileURLToPath(new URL("loopback-only.cjs", import.meta.url)))}`;

/** Changes this process's environment, which its children inherit. */
export function goOffline() {
  const { env } = process;
  for (const name of Object.keys(env)) if (CLOUD_VARIABLE.test(name)) delete env[name];
  if (!env.NODE_OPTIONS?.includes(GUARD_FLAG)) env.NODE_OPTIONS = `${env.NODE_OPTIONS ?? ""} ${GUARD_FLAG}`.trim();
  Object.assign(env, {
    AWS_EC2_METADATA_DISABLED: "true",
    AWS_CONFIG_FILE: devNull,
    AWS_SHARED_CREDENTIALS_FILE: devNull,
    // Azure's chain then tries the variables alone, and not the instance's identity or a command-line tool.
    AZURE_TOKEN_CREDENTIALS: "EnvironmentCredential",
    METADATA_SERVER_DETECTION: "none",
    NO_GCE_CHECK: "true",
    CLOUDSDK_CONFIG: devNull,
    TURBO_TELEMETRY_DISABLED: "1",
  });
}
