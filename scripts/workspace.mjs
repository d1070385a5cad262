import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("..", import.meta.url));

function allPackages() {
  return readdirSync(join(ROOT, "packages")).map((name) => {
    const folder = join(ROOT, "packages", name);
    return { folder, manifest: JSON.parse(readFileSync(join(folder, "package.json"), "utf8")) };
  });
}

/** The packages that are published: each one's folder and manifest. */
export function publishedPackages() {
  return allPackages().filter(({ manifest }) => !manifest.private);
}

/** The packages that hold shared code, and are bundled into the published ones. */
export function privatePackages() {
  return allPackages().filter(({ manifest }) => manifest.private);
}
