// The object stores that tests and the benchmark run on loopback: versitygw for S3, Azurite, and fake-gcs-server.
// As a command, this installs them into .cache/stores, the two in Go from their makers' source. That comes before the
// tests, which can reach no registry.
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { connect, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { ROOT } from "./workspace.mjs";

const CACHE = join(ROOT, ".cache/stores");
const HOST = "127.0.0.1";
const START_MS = 60_000;

/** Dummy keys. Azurite's are its documented ones. */
export const S3_KEYS = { accessKeyId: "millrace-test", secretAccessKey: "millrace-test-secret" };
export const AZURE_ACCOUNT = "devstoreaccount1";
export const AZURE_KEY = "Eby8vdM02xNOcqFlqUwJPLlmEtlCDXJ1OUzFT50uSRZ6IFsuFq2UVErCz4I6tq/K1SZFPTOtr/KBHBeksoGMGw==";

async function goProgram(module, version) {
  const name = module.split("/").at(-1);
  const folder = join(CACHE, `${name}-${version}`);
  if (!existsSync(join(folder, name))) {
    console.error(`Building ${name} ${version}, which takes a minute or two.`);
    // Leaving out the debugging information saves a fifth of the time.
    const args = ["install", "-ldflags=-s -w", "-gcflags=all=-dwarf=false", `${module}@${version}`];
    await promisify(execFile)("go", args, { env: { ...process.env, GOBIN: folder, CGO_ENABLED: "0" } });
  }
  return join(folder, name);
}

async function azurite(version) {
  const folder = join(CACHE, `azurite-${version}`);
  const program = join(folder, "node_modules/.bin/azurite-blob");
  if (!existsSync(program)) {
    mkdirSync(folder, { recursive: true });
    const flags = ["--prefix", folder, "--ignore-scripts", "--no-audit", "--no-fund"];
    await promisify(execFile)("npm", ["install", ...flags, `azurite@${version}`]);
  }
  return program;
}

/** Each gives the path of its server's program, and installs it if it is missing. */
const INSTALL = {
  s3: () => goProgram("github.com/versity/versitygw/cmd/versitygw", "v1.8.0"),
  gcs: () => goProgram("github.com/fsouza/fake-gcs-server", "v1.56.1"),
  azure: () => azurite("3.35.0"),
};

async function freePort() {
  const server = createServer().listen(0, HOST);
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

async function isListening(port) {
  const socket = connect(port, HOST);
  const isOpen = await once(socket, "connect").then(
    () => true,
    () => false,
  );
  socket.destroy();
  return isOpen;
}

/** Runs a server in a folder of its own, and gives its URL, that folder, and the function that stops it. */
async function start(program, argsFor) {
  const folder = mkdtempSync(join(tmpdir(), "millrace-store-"));
  const port = await freePort();
  const server = spawn(program, argsFor(port, folder), { cwd: folder, stdio: ["ignore", "ignore", "inherit"] });
  const exited = once(server, "exit");
  const kill = () => {
    server.kill("SIGKILL");
    rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  };
  process.once("exit", kill);
  for (const deadline = Date.now() + START_MS; !(await isListening(port)); await sleep(50)) {
    if (server.exitCode !== null || Date.now() > deadline) throw new Error(`${program} did not start.`);
  }
  const stop = async () => {
    process.off("exit", kill);
    kill();
    await exited;
  };
  return { url: `http://${HOST}:${port}`, folder, stop };
}

/** Starts an S3 server. Each folder that is made in its `folder` is a bucket. */
export async function startS3({ keepAlive = true } = {}) {
  const program = await INSTALL.s3();
  const keys = ["--access", S3_KEYS.accessKeyId, "--secret", S3_KEYS.secretAccessKey];
  return start(program, (port, folder) => [
    "--port",
    `${HOST}:${port}`,
    ...keys,
    `--keep-alive=${keepAlive}`,
    "--quiet",
    "posix",
    folder,
  ]);
}

/** Starts Azure's emulator. */
export async function startAzure() {
  const flags = ["--disableTelemetry", "--inMemoryPersistence", "--skipApiVersionCheck", "--silent"];
  return start(await INSTALL.azure(), (port) => ["--blobHost", HOST, "--blobPort", String(port), ...flags]);
}

/** Starts an emulator of Google Cloud Storage. */
export async function startGcs() {
  const program = await INSTALL.gcs();
  const flags = ["-scheme", "http", "-backend", "memory", "-log-level", "error"];
  return start(program, (port) => ["-host", HOST, "-port", String(port), "-public-host", `${HOST}:${port}`, ...flags]);
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  // One after the other, the two programs in Go share the work of compiling its standard library.
  await Promise.all([INSTALL.s3().then(INSTALL.gcs), INSTALL.azure()]);
}
