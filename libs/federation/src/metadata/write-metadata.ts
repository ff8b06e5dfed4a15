import type { X509Certificate } from 'node:crypto';
import { SAML_BINDING } from '../bindings/saml-parameters.js';
import { CLAIM, NAME_ID_FORMAT } from '../claims.js';
import { NS } from '../namespaces.js';
import { writeKeyInfo } from '../signature/certificate.js';
import { envelopedSignature, type SigningKey } from '../signature/sign.js';
import { xmlId } from '../tokens/token-content.js';
import { element, type Xml, type XmlContent } from '../xml/writer.js';

export interface MetadataContent {
  /** The document's id is `_` and this. The same content and key give the same bytes. */
  readonly id: string;
  readonly entityId: string;
  /** Where browsers are sent to sign in by WS-Federation. Without it, those roles are left out. */
  readonly passiveEndpoint?: string;
  /** With this, the document describes a SAML 2.0 identity provider. */
  readonly saml?: { readonly endpoint: string; readonly wantsSignedRequests: boolean };
  /** Every certificate that relying parties should trust now, the one in use first. */
  readonly signingCertificates: readonly X509Certificate[];
  /** Display names by claim URI. Default: the claims that the STS issues. */
  readonly claimTypes?: Readonly<Record<string, string>>;
}

const OFFERED_CLAIMS = {
  [CLAIM.name]: 'Name',
  [CLAIM.nameIdentifier]: 'Subject',
  [CLAIM.givenName]: 'Given name',
  [CLAIM.surname]: 'Surname',
  [CLAIM.emailAddress]: 'E-mail address',
  [CLAIM.displayName]: 'Display name',
  [CLAIM.tenantId]: 'Tenant id',
  [CLAIM.objectId]: 'Object id',
  [CLAIM.identityProvider]: 'Identity provider',
  [CLAIM.acsIdentityProvider]: 'Upstream identity provider',
  [CLAIM.authenticationMethods]: 'Authentication methods',
  [CLAIM.role]: 'Application roles',
  [CLAIM.directoryRoles]: 'Directory roles',
  [CLAIM.groups]: 'Groups',
  [CLAIM.groupsLink]: 'Link to groups',
};

function fed(name: string, content: XmlContent): Xml {
  return element(`fed:${name}`, { 'xmlns:fed': NS.federation }, content);
}

function endpoint(name: string, address: string): Xml {
  const content = element('wsa:Address', {}, address);
  return fed(name, element('wsa:EndpointReference', { 'xmlns:wsa': NS.addressing }, content));
}

function claimType([Uri, displayName]: [string, string]): Xml {
  return element(
    'auth:ClaimType',
    { 'xmlns:auth': NS.authorization, Optional: 'true', Uri },
    element('auth:DisplayName', {}, displayName),
  );
}

function keyDescriptors({ signingCertificates }: MetadataContent): Xml[] {
  return signingCertificates.map((certificate) =>
    element('KeyDescriptor', { use: 'signing' }, writeKeyInfo(certificate, NS.signature)),
  );
}

function samlRole(metadata: MetadataContent): Xml | undefined {
  if (!metadata.saml) return undefined;
  const { endpoint: Location, wantsSignedRequests } = metadata.saml;
  const services = (name: string): Xml[] =>
    Object.values(SAML_BINDING).map((Binding) => element(name, { Binding, Location }));
  return element(
    'IDPSSODescriptor',
    {
      WantAuthnRequestsSigned: String(wantsSignedRequests),
      protocolSupportEnumeration: NS.samlProtocol,
    },
    keyDescriptors(metadata),
    element('SingleLogoutService', { Binding: SAML_BINDING.redirect, Location }),
    Object.values(NAME_ID_FORMAT).map((format) => element('NameIDFormat', {}, format)),
    services('SingleSignOnService'),
  );
}

/** Exclusive canonical form drops `fed` where only `xsi:type` uses it, yet readers need it there. */
function roles(metadata: MetadataContent, form: 'canonical' | 'served'): Xml[] {
  const { entityId, passiveEndpoint, claimTypes = OFFERED_CLAIMS } = metadata;
  if (passiveEndpoint === undefined) return [];
  const keys = keyDescriptors(metadata);
  const role = (type: string, ...content: Xml[]): Xml =>
    element(
      'RoleDescriptor',
      {
        'xmlns:fed': form === 'served' ? NS.federation : undefined,
        'xmlns:xsi': NS.schemaInstance,
        protocolSupportEnumeration: NS.federation,
        'xsi:type': `fed:${type}`,
      },
      keys,
      content,
    );
  return [
    role(
      'SecurityTokenServiceType',
      fed('ClaimTypesOffered', Object.entries(claimTypes).map(claimType)),
      endpoint('SecurityTokenServiceEndpoint', passiveEndpoint),
      endpoint('PassiveRequestorEndpoint', passiveEndpoint),
    ),
    // AD FS refuses metadata that lacks this role.
    role(
      'ApplicationServiceType',
      endpoint('TargetScopes', entityId),
      endpoint('ApplicationServiceEndpoint', passiveEndpoint),
      endpoint('PassiveRequestorEndpoint', passiveEndpoint),
    ),
  ];
}

/** A signed metadata document. */
export async function writeMetadata(metadata: MetadataContent, key: SigningKey): Promise<string> {
  const ID = xmlId(metadata.id);
  const attributes = { xmlns: NS.metadata, ID, entityID: metadata.entityId };
  const saml = samlRole(metadata);
  const unsigned = element('EntityDescriptor', attributes, roles(metadata, 'canonical'), saml);
  // Anyone may ask for any tenant's metadata, so all of it shares one turn at signing.
  const signature = await envelopedSignature(unsigned, ID, key, 'metadata');
  const served = element(
    'EntityDescriptor',
    attributes,
    signature,
    roles(metadata, 'served'),
    saml,
  );
  return `<?xml version="1.0" encoding="utf-8"?>${served.wire}`;
}
