import type { X509Certificate } from 'node:crypto';
import { SAML_BINDING } from '../bindings/saml-parameters.js';
import { NAME_ID_FORMAT } from '../claims.js';
import { NS } from '../namespaces.js';
import { writeKeyInfo } from '../signature/certificate.js';
import { element } from '../xml/writer.js';

export interface OwnMetadata {
  readonly entityId: string;
  readonly replyUrl: string;
  readonly logoutUrl: string;
  readonly signsRequests: boolean;
  readonly certificates: readonly X509Certificate[];
}

/** What a SAML provider imports to know login. It has no encryption key, so none will encrypt. */
export function writeOwnMetadata(content: OwnMetadata): string {
  const { entityId, replyUrl, logoutUrl, signsRequests, certificates } = content;
  const role = element(
    'SPSSODescriptor',
    {
      protocolSupportEnumeration: NS.samlProtocol,
      AuthnRequestsSigned: String(signsRequests),
      WantAssertionsSigned: 'true',
    },
    certificates.map((each) =>
      element('KeyDescriptor', { use: 'signing' }, writeKeyInfo(each, NS.signature)),
    ),
    element('SingleLogoutService', { Binding: SAML_BINDING.redirect, Location: logoutUrl }),
    element('NameIDFormat', {}, NAME_ID_FORMAT.persistent),
    element('AssertionConsumerService', {
      Binding: SAML_BINDING.post,
      Location: replyUrl,
      index: '0',
      isDefault: 'true',
    }),
  );
  return element('EntityDescriptor', { xmlns: NS.metadata, entityID: entityId }, role).wire;
}
