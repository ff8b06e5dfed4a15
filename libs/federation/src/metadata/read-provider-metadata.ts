import type { X509Certificate } from 'node:crypto';
import type { Element } from '@xmldom/xmldom';
import { SAML_BINDING } from '../bindings/saml-parameters.js';
import { NS } from '../namespaces.js';
import { select } from '../xml/reader.js';
import {
  isTokenService,
  malformed,
  parseMetadata,
  passiveEndpoint,
  signingCertificates,
} from './read-metadata.js';
import { endpointsOf, isTrue, samlRoleOf, secureLocationOf } from './saml-roles.js';

/** What an identity provider's metadata says about one of its protocols. */
export interface ProviderMetadata {
  readonly protocol: 'wsFed' | 'saml';
  readonly entityId: string;
  readonly signInUrl: string;
  readonly signOutUrl?: string;
  /** How a SAML provider takes requests at `signInUrl`. */
  readonly binding?: keyof typeof SAML_BINDING;
  readonly wantsSignedRequests?: boolean;
  readonly signingCertificates: readonly X509Certificate[];
}

type Role = Omit<ProviderMetadata, 'entityId'>;

function tokenService(root: Element): Role | undefined {
  const role = select(root, NS.metadata, 'RoleDescriptor').find(isTokenService);
  if (!role) return undefined;
  const url = passiveEndpoint(role);
  const certificates = signingCertificates(role);
  return { protocol: 'wsFed', signInUrl: url, signOutUrl: url, signingCertificates: certificates };
}

function locationOf(role: Element, service: string, binding: string): string | undefined {
  const [endpoint] = endpointsOf(role, service, binding);
  return endpoint && secureLocationOf(endpoint);
}

function identityProvider(root: Element): Role | undefined {
  const role = samlRoleOf(root, 'IDPSSODescriptor');
  if (!role) return undefined;
  // A redirect carries the provider's Lax cookies, which a post from another site does not.
  const redirectUrl = locationOf(role, 'SingleSignOnService', SAML_BINDING.redirect);
  const signInUrl =
    redirectUrl ??
    locationOf(role, 'SingleSignOnService', SAML_BINDING.post) ??
    malformed('has no SingleSignOnService for the redirect or POST binding');
  return {
    protocol: 'saml',
    signInUrl,
    signOutUrl: locationOf(role, 'SingleLogoutService', SAML_BINDING.redirect),
    binding: redirectUrl ? 'redirect' : 'post',
    wantsSignedRequests: isTrue(role, 'WantAuthnRequestsSigned'),
    signingCertificates: signingCertificates(role),
  };
}

const ROLES = {
  wsFed: { read: tokenService, name: 'WS-Federation token service (SecurityTokenServiceType)' },
  saml: { read: identityProvider, name: 'SAML 2.0 identity provider (IDPSSODescriptor)' },
};

/** Reads the first of `protocols` that the document describes, or throws a `MetadataError`. */
export function readProviderMetadata(
  source: Uint8Array | string,
  protocols: readonly ProviderMetadata['protocol'][] = ['wsFed', 'saml'],
): ProviderMetadata {
  const { root } = parseMetadata(source);
  const entityId = root.getAttribute('entityID')?.trim() || malformed('has no entityID');
  for (const protocol of protocols) {
    const role = ROLES[protocol].read(root);
    if (role) return { ...role, entityId };
  }
  return malformed(`describes no ${protocols.map((each) => ROLES[each].name).join(' and no ')}`);
}
