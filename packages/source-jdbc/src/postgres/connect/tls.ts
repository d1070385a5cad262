import { existsSync, readFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import type { ConnectionOptions } from "node:tls";
import { MillraceError } from "@millrace/core/connector";
import { invalidOption } from "../../options.js";
import type { PostgresServer } from "./server.js";

/** The file that an option names, or else libpq's usual one if it is there. */
function readPem(name: string, path: string | undefined, usualName: string): string | undefined {
  const usual = join(homedir(), ".postgresql", usualName);
  if (path === undefined && !existsSync(usual)) return undefined;
  try {
    return readFileSync(path ?? usual, "utf8");
  } catch (cause) {
    throw new MillraceError("TLS_FAILED", `cannot read this file for ${name}.`, { file: path ?? usual, cause });
  }
}

function tlsOptions(server: PostgresServer): ConnectionOptions {
  const { sslmode, sslrootcert, sslcert, sslkey, sslpassword, sslcrl } = server;
  const trustsSystem = sslrootcert === "system";
  if (trustsSystem && sslmode !== "verify-full") throw invalidOption("sslrootcert=system needs sslmode=verify-full.");
  const ca = trustsSystem ? undefined : readPem("sslrootcert", sslrootcert, "root.crt");
  if (sslmode.startsWith("verify") && ca === undefined && !trustsSystem) {
    throw new MillraceError("TLS_FAILED", `sslmode=${sslmode} needs a root certificate.`, {
      hint: 'Set sslrootcert to the file of the authority that signed the server\'s certificate, or to "system".',
    });
  }
  const cert = readPem("sslcert", sslcert, "postgresql.crt");
  return {
    ca,
    minVersion: server.ssl_min_protocol_version,
    maxVersion: server.ssl_max_protocol_version,
    crl: ca && readPem("sslcrl", sslcrl, "root.crl"),
    ...(cert && { cert, key: readPem("sslkey", sslkey, "postgresql.key"), passphrase: sslpassword }),
    // As in libpq, a root certificate is checked in every mode, and the host's name only in verify-full.
    rejectUnauthorized: ca !== undefined || trustsSystem,
    ...(sslmode !== "verify-full" && { checkServerIdentity: () => undefined }),
  };
}

/** The ways to connect that the TLS mode allows, in the order to try them. `false` is without TLS. */
export function tlsAttempts(server: PostgresServer): (ConnectionOptions | false)[] {
  if (server.sslmode === "disable" || server.host.startsWith("/")) return [false];
  const tls = tlsOptions(server);
  if (server.sslmode === "allow") return [false, tls];
  return server.sslmode === "prefer" ? [tls, false] : [tls];
}
