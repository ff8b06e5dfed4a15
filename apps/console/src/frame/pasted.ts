import { isGuid } from '#domain';

export interface Pasted {
  /** An appId, or another name of a service principal. */
  readonly realm?: string;
  /** An id or a domain. */
  readonly tenant?: string;
}

const GUID = '[\\da-f]{8}(?:-[\\da-f]{4}){3}-[\\da-f]{12}';

/** Matches a realm that is alone, or inside a sign-in URL or an error message. */
const SPN = new RegExp(`spn(?::|%3A)(${GUID})(?:(?:@|%40)(${GUID}))?`, 'i');
const TENANT_IN_PATH = /^\/([^/]+)\/(wsfed|saml2|oauth2|v2\.0|FederationMetadata\/2007-06)(\/|$)/i;

function inAddress(text: string): Pasted {
  const isAddress =
    (/^(https?:\/)?\/\S+$/i.test(text) || isAuthorizeUrl(text)) &&
    URL.canParse(text, 'https://base.invalid');
  if (!isAddress) return {};
  const { pathname, searchParams } = new URL(text, 'https://base.invalid');
  const isMetadata = /^\/FederationMetadata\//i.test(pathname);
  const named = isMetadata ? searchParams.get('realm') : TENANT_IN_PATH.exec(pathname)?.[1];
  // An application's own address may end in /wsfed too.
  const isTenant = named && (isGuid(named) || /^[\w-]+(\.[\w-]+)+$/.test(named));
  return {
    realm: (searchParams.get('wtrealm') ?? searchParams.get('client_id')) || undefined,
    tenant: isTenant ? named : undefined,
  };
}

/** Picks the realm and the tenant out of a realm, an address of the STS, or an error message. */
export function readPasted(text: string): Pasted {
  const address = inAddress(text);
  const [, appId, home] = SPN.exec(address.realm ?? text) ?? [];
  if (appId) return { realm: appId, tenant: home ?? address.tenant };
  if (address.realm ?? address.tenant) return address;
  return /^(urn:|[a-z][a-z\d+.-]*:\/\/)\S+$/i.test(text) ? { realm: text } : {};
}

export function isAuthorizeUrl(text: string): boolean {
  return /^(https?:\/\/[^/\s]+)?\/[^/\s]+\/oauth2\/(v2\.0\/)?authorize\/?\?/i.test(text);
}
