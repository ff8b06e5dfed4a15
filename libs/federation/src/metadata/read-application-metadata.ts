import type { X509Certificate } from 'node:crypto';
import type { Element } from '@xmldom/xmldom';
import { SAML_BINDING } from '../bindings/saml-parameters.js';
import { quote } from '../errors.js';
import { NS } from '../namespaces.js';
import { descendants, isNamed, select, textOf } from '../xml/reader.js';
import { certificatesOf, keysFor, malformed, parseMetadata } from './read-metadata.js';
import { endpointsOf, isTrue, samlRoleOf, secureLocationOf } from './saml-roles.js';

const USER_INTERFACE = 'urn:oasis:names:tc:SAML:metadata:ui';

/** What a SAML service provider's metadata says. */
export interface ApplicationMetadata {
  readonly entityId: string;
  readonly displayName?: string;
  /** The assertion consumer services that take a posted response. */
  readonly replyUrls: readonly { readonly uri: string; readonly index?: number }[];
  readonly defaultReplyUrl: string;
  readonly logout?: { readonly url: string; readonly binding: keyof typeof SAML_BINDING };
  readonly signsRequests: boolean;
  readonly signingCertificates: readonly X509Certificate[];
  readonly encryptionCertificates: readonly X509Certificate[];
  /** The algorithms that its encryption keys list, if any do. */
  readonly encryptionMethods: readonly string[];
  readonly nameIdFormats: readonly string[];
}

const idOf = (entity: Element): string => entity.getAttribute('entityID')?.trim() ?? '';

/** A list may hold identity providers too, and further lists. */
function serviceProviderIn(root: Element, entityId: string | undefined): Element {
  const entities = descendants(root).filter((at) => isNamed(at, NS.metadata, 'EntityDescriptor'));
  const isMetadata = root === entities[0] || isNamed(root, NS.metadata, 'EntitiesDescriptor');
  if (!isMetadata) return root;
  const providers = entities.filter((entity) => samlRoleOf(entity, 'SPSSODescriptor'));
  if (providers.length === 0) {
    const isIssuers = entities.some((entity) => samlRoleOf(entity, 'IDPSSODescriptor'));
    malformed(
      isIssuers
        ? "is an identity provider's. Use the application's, which has an SPSSODescriptor"
        : 'describes no SAML 2.0 service provider (SPSSODescriptor)',
    );
  }
  const [chosen, another] = providers.filter((entity) => !entityId || idOf(entity) === entityId);
  if (chosen && !another) return chosen;
  const examples = providers.slice(0, 3).map((entity) => quote(idOf(entity)));
  return malformed(
    entityId && !chosen
      ? `has no service provider ${quote(entityId)}. It has ${examples.join(', ')}`
      : `describes ${providers.length} service providers. Choose one by its entity id, such as ${examples.join(' or ')}`,
  );
}

function indexOf(service: Element): number | undefined {
  const text = service.getAttribute('index')?.trim();
  if (!text) return undefined;
  if (/^\d{1,5}$/.test(text) && Number(text) <= 65_535) return Number(text);
  return malformed(`has the index ${quote(text)}; it must be a number from 0 to 65535`);
}

function repliesOf(role: Element): Pick<ApplicationMetadata, 'replyUrls' | 'defaultReplyUrl'> {
  const services = endpointsOf(role, 'AssertionConsumerService', SAML_BINDING.post);
  // The standard's order: the first that says so, the first that does not deny it, the first.
  const preferred =
    services.find((service) => isTrue(service, 'isDefault')) ??
    services.find((service) => !service.hasAttribute('isDefault')) ??
    services[0] ??
    malformed('has no AssertionConsumerService for the HTTP-POST binding');
  const replyUrls = services.map((at) => ({ uri: secureLocationOf(at), index: indexOf(at) }));
  return { replyUrls, defaultReplyUrl: secureLocationOf(preferred) };
}

function logoutOf(role: Element): ApplicationMetadata['logout'] {
  for (const binding of ['redirect', 'post'] as const) {
    const [service] = endpointsOf(role, 'SingleLogoutService', SAML_BINDING[binding]);
    if (service) return { url: secureLocationOf(service), binding };
  }
  return undefined;
}

function displayNameOf(role: Element): string | undefined {
  const [name] = select(role, NS.metadata, 'Extensions').flatMap((extensions) =>
    select(extensions, USER_INTERFACE, 'UIInfo', 'DisplayName'),
  );
  return (name && textOf(name).replace(/\s+/g, ' ').trim()) || undefined;
}

/** Throws a `MetadataError`. `entityId` chooses among the service providers of a list. */
export function readApplicationMetadata(
  source: Uint8Array | string,
  entityId?: string,
): ApplicationMetadata {
  const { root } = parseMetadata(source, (outermost) => serviceProviderIn(outermost, entityId));
  const role = samlRoleOf(root, 'SPSSODescriptor') ?? malformed('has no SPSSODescriptor');
  return {
    entityId: idOf(root) || malformed('has no entityID'),
    displayName: displayNameOf(role),
    ...repliesOf(role),
    logout: logoutOf(role),
    signsRequests: isTrue(role, 'AuthnRequestsSigned'),
    signingCertificates: certificatesOf(role, 'signing'),
    encryptionCertificates: certificatesOf(role, 'encryption'),
    encryptionMethods: keysFor(role, 'encryption')
      .flatMap((key) => select(key, NS.metadata, 'EncryptionMethod'))
      .flatMap((method) => method.getAttribute('Algorithm')?.trim() ?? []),
    nameIdFormats: select(role, NS.metadata, 'NameIDFormat').map((at) => textOf(at).trim()),
  };
}
