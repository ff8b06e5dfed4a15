import { SAML_BINDING } from '../bindings/saml-parameters.js';
import { NAME_ID_FORMAT } from '../claims.js';
import { NS } from '../namespaces.js';
import { signEnvelope, writeEnvelope, type Envelope } from '../saml/envelope.js';
import type { SigningKey } from '../signature/sign.js';
import { element, type Xml } from '../xml/writer.js';

export interface AuthnRequestContent extends Envelope {
  readonly replyUrl: string;
  readonly forcesSignIn: boolean;
  readonly contextClass?: string;
}

function authnRequest(content: AuthnRequestContent): Xml {
  const { replyUrl, forcesSignIn, contextClass } = content;
  const attributes = {
    AssertionConsumerServiceURL: replyUrl,
    ProtocolBinding: SAML_BINDING.post,
    ForceAuthn: forcesSignIn ? 'true' : undefined,
  };
  const context =
    contextClass && element('AuthnContextClassRef', { xmlns: NS.saml20 }, contextClass);
  return writeEnvelope(
    'AuthnRequest',
    { ...content, attributes },
    element('samlp:NameIDPolicy', { Format: NAME_ID_FORMAT.persistent, AllowCreate: 'true' }),
    context && element('samlp:RequestedAuthnContext', { Comparison: 'exact' }, context),
  );
}

export function writeAuthnRequest(content: AuthnRequestContent): string {
  return authnRequest(content).canonical;
}

/** For the POST binding. It is signed in a turn of `tenant`. */
export function signAuthnRequest(
  content: AuthnRequestContent,
  key: SigningKey,
  tenant: string,
): Promise<string> {
  return signEnvelope(authnRequest(content), content, key, tenant);
}
