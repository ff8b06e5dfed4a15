import { generateServiceProviderMetadata } from '@node-saml/node-saml';

type Options = Partial<Parameters<typeof generateServiceProviderMetadata>[0]>;

/** node-saml's own metadata for a service provider at this origin. */
export function providerMetadata(origin: string, options: Options = {}) {
  return generateServiceProviderMetadata({
    issuer: `${origin}/metadata`,
    callbackUrl: `${origin}/acs`,
    ...options,
  });
}
