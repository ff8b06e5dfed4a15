import { verify, type X509Certificate } from 'node:crypto';
import { deflateRawSync, inflateRawSync } from 'node:zlib';
import { quote, TokenError, repeatedParameter } from '../errors.js';
import { LIMITS } from '../limits.js';
import { ALGORITHM } from '../signature/algorithms.js';
import { signRsaSha256 } from '../signature/rsa.js';
import type { SigningKey } from '../signature/sign.js';
import type { Trust } from '../signature/verify.js';
import {
  base64Bytes,
  checkRelayState,
  documentIn,
  invalidParameter,
  oversizeParameter,
  parameterAmong,
  type SamlMessage,
} from './saml-parameters.js';

/** In SAML's redirect binding the query is signed, and not the XML. It survives JSON. */
export interface QuerySignature {
  /** The parameters that it covers, spelled as the sender spelled them. */
  readonly signed: string;
  readonly algorithm: string;
  /** In base64. */
  readonly value: string;
}

export interface RedirectMessage extends SamlMessage {
  /** It has not been verified. */
  readonly signature?: QuerySignature;
}

const NAMES = new Set(['SAMLRequest', 'SAMLResponse', 'RelayState', 'SigAlg', 'Signature']);

const DIGESTS = new Map<string, string>([
  [ALGORITHM.rsaSha1, 'sha1'],
  [ALGORITHM.rsaSha256, 'sha256'],
  [ALGORITHM.rsaSha512, 'sha512'],
]);

/** Senders differ in what they escape and in which case, so a signature needs the values undecoded. */
function rawValuesIn(query: string): Map<string, string> {
  const values = new Map<string, string>();
  for (const pair of query.split('&')) {
    const [name = ''] = pair.split('=', 1);
    if (!NAMES.has(name)) continue;
    if (values.has(name)) throw repeatedParameter(name);
    values.set(name, pair.slice(name.length + 1));
  }
  return values;
}

function decoded(values: ReadonlyMap<string, string>, name: string): string | undefined {
  const raw = values.get(name);
  try {
    return raw && decodeURIComponent(raw.replaceAll('+', ' '));
  } catch {
    throw invalidParameter(name, 'is not percent-encoded UTF-8');
  }
}

/** It stops at the limit, so a small message cannot unpack into a large one. */
export function inflated(name: string, bytes: Buffer): Buffer {
  try {
    return inflateRawSync(bytes, { maxOutputLength: LIMITS.samlRequestBytes, chunkSize: 2_048 });
  } catch (error) {
    if (error instanceof RangeError) throw oversizeParameter(name, LIMITS.samlRequestBytes);
    throw invalidParameter(name, 'is not compressed with DEFLATE');
  }
}

function signatureIn(raw: ReadonlyMap<string, string>, name: string): QuerySignature | undefined {
  const value = decoded(raw, 'Signature');
  if (!value) return undefined;
  const covered = [name, 'RelayState', 'SigAlg'].filter((each) => raw.has(each));
  return {
    signed: covered.map((each) => `${each}=${raw.get(each)}`).join('&'),
    algorithm: decoded(raw, 'SigAlg') ?? '',
    value: value.replaceAll(' ', '+'),
  };
}

/**
 * Reads a message from a URL, or from its path and query, exactly as it arrived. It returns nothing
 * if there is no message, and throws a `ParameterError` for one that cannot be unpacked.
 */
export function readRedirect(url: string): RedirectMessage | undefined {
  const raw = rawValuesIn(url.slice(url.indexOf('?') + 1));
  const parameter = parameterAmong((name) => Boolean(raw.get(name)));
  if (!parameter) return undefined;
  const bytes = base64Bytes(parameter, decoded(raw, parameter) ?? '');
  return {
    parameter,
    xml: documentIn(parameter, inflated(parameter, bytes)),
    relayState: checkRelayState(decoded(raw, 'RelayState')),
    signature: signatureIn(raw, parameter),
  };
}

/** Returns the pinned certificate that made the signature, or throws a `TokenError`. */
export function verifyQuerySignature(
  signature: QuerySignature | undefined,
  { certificates, allowSha1 }: Trust,
): X509Certificate {
  if (!signature) throw new TokenError('unsigned', 'The message is not signed.');
  const { signed, algorithm, value } = signature;
  const digest = DIGESTS.get(algorithm);
  if (!digest || (digest === 'sha1' && !allowSha1)) {
    const problem = digest ? 'SHA-1, which is not enabled for this issuer' : quote(algorithm);
    throw new TokenError('algorithm', `The signature's SigAlg may not be ${problem}.`);
  }
  const signer = certificates.find(
    ({ publicKey }) =>
      publicKey.asymmetricKeyType === 'rsa' &&
      verify(digest, Buffer.from(signed), publicKey, Buffer.from(value, 'base64')),
  );
  if (signer) return signer;
  throw new TokenError('unknown-key', 'The signature was not made with a trusted key.');
}

/** A browser escapes `'` in a query, and many recipients escape the others again before they verify. */
function escaped(text: string): string {
  return encodeURIComponent(text.toWellFormed()).replace(
    /[!'()*]/g,
    (character) => `%${character.charCodeAt(0).toString(16).toUpperCase()}`,
  );
}

function queryOf({ parameter, xml, relayState }: SamlMessage): string {
  const message = `${parameter}=${escaped(deflateRawSync(xml).toString('base64'))}`;
  return relayState ? `${message}&RelayState=${escaped(relayState)}` : message;
}

function withQuery(endpoint: string, query: string): string {
  const url = new URL(endpoint);
  url.search = url.search ? `${url.search}&${query}` : query;
  return url.href;
}

/** The endpoint with an unsigned message added to its own query. */
export function redirectUrl(endpoint: string, message: SamlMessage): string {
  return withQuery(endpoint, queryOf(message));
}

/** The same, signed in a turn of `tenant`. */
export async function signedRedirectUrl(
  endpoint: string,
  message: SamlMessage,
  { privateKey }: Pick<SigningKey, 'privateKey'>,
  tenant: string,
): Promise<string> {
  const signed = `${queryOf(message)}&SigAlg=${escaped(ALGORITHM.rsaSha256)}`;
  const signature = await signRsaSha256(signed, privateKey, tenant);
  return withQuery(endpoint, `${signed}&Signature=${escaped(signature.toString('base64'))}`);
}
