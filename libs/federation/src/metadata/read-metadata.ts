import type { X509Certificate } from 'node:crypto';
import type { Element } from '@xmldom/xmldom';
import { MetadataError, quote } from '../errors.js';
import { LIMITS } from '../limits.js';
import { NS } from '../namespaces.js';
import { isSecureUrl } from '../secure-url.js';
import { parseCertificate, readKeyInfo } from '../signature/certificate.js';
import { decodeDocument, problemAroundXml } from '../xml/decode.js';
import { descendants, isNamed, parseXml, select, textOf, XmlError } from '../xml/reader.js';

export interface Metadata {
  /** The issuer of tokens. A document for many tenants has `{tenantid}` in it. */
  readonly entityId: string;
  readonly passiveEndpoint: string;
  readonly signingCertificates: readonly X509Certificate[];
  readonly claimTypes: readonly string[];
}

export function malformed(problem: string): never {
  throw new MetadataError('malformed', `The metadata ${problem}.`);
}

export function metadataTooLarge(): MetadataError {
  return new MetadataError('too-large', `The metadata is over ${LIMITS.metadataBytes >> 20} MiB.`);
}

/** Some products wrap their one entity in a list. */
function entityIn(root: Element): Element {
  if (!isNamed(root, NS.metadata, 'EntitiesDescriptor')) return root;
  const [entity, ...others] = select(root, NS.metadata, 'EntityDescriptor');
  return entity && others.length === 0 ? entity : root;
}

export function parseMetadata(
  source: Uint8Array | string,
  choose = entityIn,
): { document: string; root: Element } {
  if (Buffer.byteLength(source) > LIMITS.metadataBytes) throw metadataTooLarge();
  let text: string | undefined;
  try {
    text = typeof source === 'string' ? source : decodeDocument(source);
    const document = text.trim();
    const outermost = parseXml(document, LIMITS.metadataMarkup);
    descendants(outermost);
    const root = choose(outermost);
    if (!isNamed(root, NS.metadata, 'EntityDescriptor')) {
      const problem = `starts with ${quote(root.tagName)}, not with a SAML EntityDescriptor`;
      throw new XmlError('malformed', problem);
    }
    return { document, root };
  } catch (error) {
    if (!(error instanceof XmlError)) throw error;
    const problem = text === undefined ? undefined : problemAroundXml(text);
    throw new MetadataError(error.reason, `The metadata ${problem ?? error.message}.`);
  }
}

export function isTokenService(role: Element): boolean {
  const type = (role.getAttributeNS(NS.schemaInstance, 'type') ?? '').trim();
  const colon = type.indexOf(':');
  if (type.slice(colon + 1) !== 'SecurityTokenServiceType') return false;
  // A document saved in canonical form has lost the declaration of this prefix.
  const namespace = role.lookupNamespaceURI(type.slice(0, Math.max(colon, 0)));
  return !namespace || namespace === NS.federation;
}

type KeyUse = 'signing' | 'encryption';

/** A key that states no use serves both. */
export function keysFor(role: Element, use: KeyUse): Element[] {
  return select(role, NS.metadata, 'KeyDescriptor').filter(
    (key) => (key.getAttribute('use') ?? use) === use,
  );
}

export function certificatesOf(role: Element, use: KeyUse): X509Certificate[] {
  const encoded = keysFor(role, use)
    .flatMap(readKeyInfo)
    .map((text) => text.replace(/\s/g, ''));
  try {
    return [...new Set(encoded)].map(parseCertificate);
  } catch {
    return malformed(
      `has ${use === 'signing' ? 'a' : 'an'} ${use} certificate that cannot be read`,
    );
  }
}

export function signingCertificates(role: Element): X509Certificate[] {
  const certificates = certificatesOf(role, 'signing');
  return certificates.length > 0 ? certificates : malformed('has no signing certificate');
}

export function passiveEndpoint(role: Element): string {
  const [address] = select(role, NS.federation, 'PassiveRequestorEndpoint').flatMap((endpoint) =>
    select(endpoint, NS.addressing, 'EndpointReference', 'Address'),
  );
  const url = address ? textOf(address).trim() : malformed('has no PassiveRequestorEndpoint');
  return isSecureUrl(url)
    ? url
    : malformed(`has the sign-in address ${quote(url)}; it must be https, or http on loopback`);
}

/**
 * Reads a token service's FederationMetadata.xml, or throws a `MetadataError`. Trust comes from how
 * the document was obtained: its signature is made with a key that it lists, so it proves no origin.
 */
export function readMetadata(source: Uint8Array | string): Metadata {
  const { root } = parseMetadata(source);
  const role =
    select(root, NS.metadata, 'RoleDescriptor').find(isTokenService) ??
    malformed('describes no WS-Federation token service (SecurityTokenServiceType)');
  return {
    entityId: root.getAttribute('entityID')?.trim() || malformed('has no entityID'),
    passiveEndpoint: passiveEndpoint(role),
    signingCertificates: signingCertificates(role),
    claimTypes: select(role, NS.federation, 'ClaimTypesOffered')
      .flatMap((offered) => select(offered, NS.authorization, 'ClaimType'))
      .flatMap((type) => type.getAttribute('Uri') ?? []),
  };
}

/** The issuer of one tenant's tokens, where the entityID may be a `{tenantid}` template. */
export function issuerForTenant(
  { entityId }: Pick<Metadata, 'entityId'>,
  tenantId: string,
): string {
  return entityId.replace(/\{tenantid\}/gi, () => tenantId);
}
