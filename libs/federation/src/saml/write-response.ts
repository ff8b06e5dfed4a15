import type { X509Certificate } from 'node:crypto';
import type { SigningKey } from '../signature/sign.js';
import type { TokenContent, WebSignOn } from '../tokens/token-content.js';
import { writeSaml20 } from '../tokens/write-saml20.js';
import { encryptAssertion } from './encrypt-assertion.js';
import { signEnvelope, writeEnvelope, type Envelope } from './envelope.js';
import { SAML_STATUS, writeStatus, type SamlStatus } from './status.js';

const SUCCESS = writeStatus({ code: SAML_STATUS.success });

export interface Protection {
  readonly key: SigningKey;
  /** Default: `both`. */
  readonly signing?: 'both' | 'assertion' | 'response';
  readonly encryptTo?: X509Certificate;
}

/** A successful `Response`. The assertion is signed, then encrypted, and the response is signed last. */
export async function writeResponse(
  token: TokenContent,
  signOn: WebSignOn,
  { key, signing = 'both', encryptTo }: Protection,
): Promise<string> {
  const assertion = await writeSaml20(token, signing === 'response' ? undefined : key, signOn);
  const content = [SUCCESS, encryptTo ? encryptAssertion(assertion, encryptTo) : assertion];
  const { issuer, issuedAt, tenantId = issuer } = token;
  const { recipient: destination, inResponseTo } = signOn;
  const envelope = { id: `${token.id}-r`, issuer, issuedAt, destination, inResponseTo };
  const response = writeEnvelope('Response', envelope, content);
  return signing === 'assertion'
    ? response.canonical
    : signEnvelope(response, envelope, key, tenantId);
}

/** A `Response` with no assertion, signed in a turn of `tenant`. */
export function writeErrorResponse(
  envelope: Envelope,
  status: SamlStatus,
  key: SigningKey,
  tenant: string,
): Promise<string> {
  return signEnvelope(
    writeEnvelope('Response', envelope, writeStatus(status)),
    envelope,
    key,
    tenant,
  );
}
