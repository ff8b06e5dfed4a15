import type { ReactNode } from 'react';
import { PROVIDER_PATHS } from '#domain';
import { Copyable, Facts } from '../parts/facts.js';
import { useSession } from '../session/session.js';
import type { Protocol } from './federation-settings.js';

const PATHS: Record<Protocol, (domain: string) => Record<string, string>> = {
  wsFed: () => ({ Endpoint: '/login/wsfed' }),
  saml: (domain) => ({
    'Metadata to import': PROVIDER_PATHS.samlMetadata(domain),
    'Reply URL': PROVIDER_PATHS.samlResponse,
  }),
  oidc: (domain) => ({
    'Redirect URI': PROVIDER_PATHS.oidcCallback(domain),
    'After sign-out': PROVIDER_PATHS.oidcSignedOut,
  }),
};

/** The addresses to enter at the provider, by their labels. */
export function useProviderSide(protocol: Protocol, domain: string): Record<string, ReactNode> {
  const { loginUrl } = useSession();
  return Object.fromEntries(
    Object.entries(PATHS[protocol](domain)).map(([label, path]) => [
      label,
      <Copyable key={label} value={loginUrl + path} what={`the address "${label}"`} />,
    ]),
  );
}

export function ProviderSide({
  protocol,
  domain,
}: {
  protocol: Protocol;
  domain: string;
}): ReactNode {
  return <Facts of={useProviderSide(protocol, domain)} />;
}
