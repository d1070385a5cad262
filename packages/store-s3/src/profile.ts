import { loadConfig } from "@smithy/core/config";

/**
 * The endpoint that the variables or a profile name, by AWS's order. The SDK looks for it in the default profile even
 * when it is given another, and would send that profile's requests to the wrong store.
 */
export async function configuredEndpoint(profile: string | undefined): Promise<string | undefined> {
  const isIgnored = await loadConfig<string>(
    {
      environmentVariableSelector: (env) => env.AWS_IGNORE_CONFIGURED_ENDPOINT_URLS || undefined,
      configFileSelector: (own) => own.ignore_configured_endpoint_urls,
      default: "false",
    },
    { profile },
  )();
  if (isIgnored.toLowerCase() === "true") return undefined;
  return loadConfig<string | undefined>(
    {
      environmentVariableSelector: (env) => env.AWS_ENDPOINT_URL_S3 || env.AWS_ENDPOINT_URL || undefined,
      configFileSelector: (own, file) => file?.[`services.${own.services}`]?.["s3.endpoint_url"] ?? own.endpoint_url,
      default: undefined,
    },
    { profile },
  )();
}

/** The region that the variables or a profile name. */
export function configuredRegion(profile: string | undefined): Promise<string | undefined> {
  return loadConfig<string | undefined>(
    {
      environmentVariableSelector: (env) => env.AWS_REGION || env.AWS_DEFAULT_REGION || undefined,
      configFileSelector: (own) => own.region,
      default: undefined,
    },
    { profile },
  )();
}
