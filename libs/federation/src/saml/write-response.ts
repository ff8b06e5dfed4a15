import type { X509Certificate } from 'node:crypto';
import { envelopedSignature, type SigningKey } from '../signature/sign.js';
import { xmlId, type TokenContent, type WebSignOn } from '../tokens/token-content.js';
import { writeSaml20 } from '../tokens/write-saml20.js';
import type { XmlContent } from '../xml/writer.js';
import { encryptAssertion } from './encrypt-assertion.js';
import { writeEnvelope, type Envelope } from './envelope.js';
import { SAML_STATUS, writeStatus, type SamlStatus } from './status.js';

const SUCCESS = writeStatus({ code: SAML_STATUS.success });

export interface Protection {
  readonly key: SigningKey;
  /** Default: `both`. */
  readonly signing?: 'both' | 'assertion' | 'response';
  readonly encryptTo?: X509Certificate;
}

async function signedResponse(
  envelope: Envelope,
  content: XmlContent,
  key: SigningKey,
  tenant: string,
): Promise<string> {
  const unsigned = writeEnvelope('Response', envelope, content);
  const signature = await envelopedSignature(unsigned, xmlId(envelope.id), key, tenant);
  return writeEnvelope('Response', envelope, signature, content).canonical;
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
  if (signing === 'assertion') return writeEnvelope('Response', envelope, content).canonical;
  return signedResponse(envelope, content, key, tenantId);
}

/** A `Response` with no assertion, signed in a turn of `tenant`. */
export function writeErrorResponse(
  envelope: Envelope,
  status: SamlStatus,
  key: SigningKey,
  tenant: string,
): Promise<string> {
  return signedResponse(envelope, writeStatus(status), key, tenant);
}
