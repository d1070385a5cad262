// The three stores, as the tests reach them.
import { randomUUID } from "node:crypto";
import { createRequire } from "node:module";
import { azure } from "@millrace/store-azure";
import { gcs } from "@millrace/store-gcs";
import { s3 } from "@millrace/store-s3";
import { createSession } from "millrace";
import { AZURE_ACCOUNT, AZURE_KEY, S3_KEYS } from "../../scripts/store-servers.mjs";

const urls = JSON.parse(process.env.MILLRACE_TEST_STORES);

const PLUGINS = {
  s3: (url, options) => s3({ endpoint: url, credentials: S3_KEYS, ...options }),
  azure: (url, options) =>
    azure({ endpoint: `${url}/${AZURE_ACCOUNT}`, account: AZURE_ACCOUNT, accountKey: AZURE_KEY, ...options }),
  gcs: (url, options) => gcs({ endpoint: url, anonymous: true, ...options }),
};

/** A shared access signature for the container, with permissions such as "rl". */
export function azureSignature(letters) {
  // The client takes long to load, and most processes that import this file do not need it.
  const blob = createRequire(import.meta.url)("@azure/storage-blob");
  const values = {
    containerName: "lake",
    permissions: blob.ContainerSASPermissions.parse(letters),
    expiresOn: new Date(Date.now() + 3_600_000),
  };
  return blob
    .generateBlobSASQueryParameters(values, new blob.StorageSharedKeyCredential(AZURE_ACCOUNT, AZURE_KEY))
    .toString();
}

function describeStore(name, scheme) {
  const url = urls[name];
  const plugin = (options = {}, via = { url }) => PLUGINS[name](via.url, options);
  const fileSystem = plugin().fileSystems[scheme];
  const objects = () => fileSystem.objectStore();
  return {
    name,
    scheme,
    url,
    /** The plugin with these options, through the proxy `via` if one is given. */
    plugin,
    fileSystem,
    newFolder: () => `${scheme}://lake/${randomUUID().slice(0, 8)}`,
    put: async (path, content) => (await objects()).put(path, Buffer.from(content)),
    /** A session, and the codes of the warnings that it has given. */
    session({ via, store, ...options } = {}) {
      const warnings = [];
      const onWarning = ({ code }) => warnings.push(code);
      return { session: createSession({ plugins: [plugin(store, via)], threads: 1, onWarning, ...options }), warnings };
    },
    /** All that is stored below a folder, as relative paths. A data file reads `FILE`, and an unfinished upload `UPLOAD`. */
    async tree(folder) {
      const store = await objects();
      const paths = [];
      for await (const page of store.listTree(`${folder}/`)) paths.push(...page.map(({ path }) => path));
      const names = paths.map((path) => path.slice(folder.length + 1).replace(/(^|\/)part-[^/]*$/, "$1FILE"));
      return [...names, ...(await store.listUploads(`${folder}/`)).map(() => "UPLOAD")].sort();
    },
  };
}

/** Where the S3 server keeps the object at a URL. */
export const fileBehind = (url) => url.replace("s3:/", urls.s3Folder);

export const S3 = describeStore("s3", "s3");
export const AZURE = describeStore("azure", "az");
export const GCS = describeStore("gcs", "gs");
export const STORES = [S3, AZURE, GCS];
