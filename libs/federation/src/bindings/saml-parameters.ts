import { ParameterError } from '../errors.js';
import { LIMITS } from '../limits.js';
import { LOST_IN_A_FORM } from '../messages/parameters.js';
import { decodeDocument } from '../xml/decode.js';
import { XmlError } from '../xml/reader.js';

export const SAML_BINDING = {
  redirect: 'urn:oasis:names:tc:SAML:2.0:bindings:HTTP-Redirect',
  post: 'urn:oasis:names:tc:SAML:2.0:bindings:HTTP-POST',
} as const;

export type SamlParameter = 'SAMLRequest' | 'SAMLResponse';

/** A SAML message as either binding carries it. */
export interface SamlMessage {
  readonly parameter: SamlParameter;
  readonly xml: string;
  readonly relayState?: string;
}

export function invalidParameter(name: string, problem: string): ParameterError {
  return new ParameterError('invalid', name, `The parameter ${name} ${problem}.`);
}

export function oversizeParameter(name: string, bytes: number): ParameterError {
  return new ParameterError('too-large', name, `The parameter ${name} is over ${bytes >> 10} KiB.`);
}

/** Which message was sent, if any. */
export function parameterAmong(has: (name: SamlParameter) => boolean): SamlParameter | undefined {
  if (!has('SAMLResponse')) return has('SAMLRequest') ? 'SAMLRequest' : undefined;
  if (has('SAMLRequest')) throw invalidParameter('SAMLResponse', 'was sent beside SAMLRequest');
  return 'SAMLResponse';
}

/** Senders break base64 into lines, and some leave its `+` unescaped, which then reads as a space. */
export function base64Bytes(name: string, text: string): Buffer {
  const joined = text.replace(/[\r\n]/g, '').replaceAll(' ', '+');
  if (!/^[A-Za-z0-9+/]+={0,2}$/.test(joined)) throw invalidParameter(name, 'is not base64');
  return Buffer.from(joined, 'base64');
}

export function documentIn(name: string, bytes: Uint8Array): string {
  try {
    return decodeDocument(bytes);
  } catch (error) {
    throw error instanceof XmlError ? invalidParameter(name, error.message) : error;
  }
}

/** OASIS allows 80 bytes, but many applications send a whole URL. */
export function checkRelayState(relayState: string | undefined): string | undefined {
  if (relayState === undefined) return undefined;
  if (Buffer.byteLength(relayState) > LIMITS.wctxBytes) {
    throw oversizeParameter('RelayState', LIMITS.wctxBytes);
  }
  if (!LOST_IN_A_FORM.test(relayState)) return relayState;
  throw invalidParameter('RelayState', 'holds a NUL or a lone CR or LF, which forms cannot return');
}
