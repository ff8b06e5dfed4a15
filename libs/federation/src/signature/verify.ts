import type { X509Certificate } from 'node:crypto';
import { XMLSerializer, type Element } from '@xmldom/xmldom';
import { SignedXml, type SignatureAlgorithm } from 'xml-crypto';
import { quote, TokenError } from '../errors.js';
import { NS } from '../namespaces.js';
import { childElements, descendants, select } from '../xml/reader.js';
import { ALGORITHM } from './algorithms.js';

export interface Trust {
  /** The pinned certificates. The one inside the document is never used. */
  readonly certificates: readonly X509Certificate[];
  readonly allowSha1?: boolean;
}

export interface SignedElement {
  /** The whole document's text. */
  readonly document: string;
  readonly element: Element;
  readonly idAttribute: string;
}

export interface VerifiedContent {
  /** What the signature covers, and so all that may be believed. */
  readonly canonical: string;
  readonly certificate: X509Certificate;
}

/** xml-crypto finds these by local name alone, so a namesake anywhere in the signature counts. */
function sole(parent: Element, name: string, everything: readonly Element[]): Element {
  const [found] = select(parent, NS.signature, name);
  if (!found || everything.some((other) => other !== found && other.localName === name)) {
    throw new TokenError('malformed', `The signature must have exactly one ${name}, in its place.`);
  }
  return found;
}

function requireAlgorithm(method: Element, allowed: readonly (string | false)[]): string {
  const algorithm = method.getAttribute('Algorithm') ?? '';
  if (allowed.includes(algorithm)) return algorithm;
  const isSha1 = algorithm === ALGORITHM.rsaSha1 || algorithm === ALGORITHM.sha1;
  const problem = isSha1 ? 'SHA-1, which is not enabled for this issuer' : quote(algorithm);
  throw new TokenError('algorithm', `The signature's ${method.localName} may not be ${problem}.`);
}

/** Checks that the signature has the one accepted shape, and returns its signature algorithm. */
function checkProfile(signature: Element, id: string, allowSha1: boolean): string {
  const parts = descendants(signature);
  const signedInfo = sole(signature, 'SignedInfo', parts);
  const reference = sole(signedInfo, 'Reference', parts);
  sole(signature, 'SignatureValue', parts);
  sole(reference, 'DigestValue', parts);
  if (id === '' || reference.getAttribute('URI') !== `#${id}`) {
    throw new TokenError('malformed', 'The signature does not refer to the element that holds it.');
  }

  const [first, second, ...more] = childElements(sole(reference, 'Transforms', parts));
  if (!first || !second || more.length > 0) {
    throw new TokenError('algorithm', 'The signature must have exactly two transforms.');
  }
  requireAlgorithm(first, [ALGORITHM.enveloped]);
  requireAlgorithm(second, [ALGORITHM.exclusiveC14n]);
  requireAlgorithm(sole(signedInfo, 'CanonicalizationMethod', parts), [ALGORITHM.exclusiveC14n]);
  requireAlgorithm(sole(reference, 'DigestMethod', parts), [
    ALGORITHM.sha256,
    ALGORITHM.sha512,
    allowSha1 && ALGORITHM.sha1,
  ]);
  return requireAlgorithm(sole(signedInfo, 'SignatureMethod', parts), [
    ALGORITHM.rsaSha256,
    ALGORITHM.rsaSha512,
    allowSha1 && ALGORITHM.rsaSha1,
  ]);
}

/**
 * xml-crypto takes one key, and parses and digests the document anew for each. This narrows it to
 * one algorithm, whose last step tries each pinned key on its own.
 */
function pinKeys(
  verifier: SignedXml,
  algorithm: string,
  certificates: readonly X509Certificate[],
): { tried: boolean; signer?: X509Certificate } {
  const Standard = verifier.SignatureAlgorithms[algorithm];
  if (!Standard) throw new TokenError('algorithm', `${quote(algorithm)} is not supported.`);
  const standard = new Standard();
  const outcome: { tried: boolean; signer?: X509Certificate } = { tried: false };

  class AnyPinnedKey implements SignatureAlgorithm {
    getAlgorithmName = (): string => algorithm;
    getSignature = (): never => {
      throw new Error('A verifier does not sign.');
    };
    verifySignature = (material: string, _key: unknown, value: string): boolean => {
      outcome.tried = true;
      outcome.signer = certificates.find(
        ({ publicKey }) =>
          publicKey.asymmetricKeyType === 'rsa' &&
          standard.verifySignature(material, publicKey, value),
      );
      return outcome.signer !== undefined;
    };
  }
  verifier.SignatureAlgorithms = { [algorithm]: AnyPinnedKey };
  return outcome;
}

/** Verifies the enveloped signature that is a child of `signed.element`. */
export function verifySignature(signed: SignedElement, trust: Trust): VerifiedContent {
  const { document, element, idAttribute } = signed;
  const [signature, ...others] = select(element, NS.signature, 'Signature');
  if (!signature) throw new TokenError('unsigned', `The ${element.localName} is not signed.`);
  if (others.length > 0) throw new TokenError('malformed', 'There is more than one signature.');
  const id = element.getAttribute(idAttribute) ?? '';
  const algorithm = checkProfile(signature, id, trust.allowSha1 ?? false);

  const unknownKey = (): TokenError =>
    new TokenError('unknown-key', 'The signature was not made with a trusted key.');
  const verifier = new SignedXml({
    publicCert: trust.certificates[0]?.publicKey,
    getCertFromKeyInfo: () => null,
  });
  if (!verifier.publicCert) throw unknownKey();
  verifier.idAttributes = [idAttribute];
  const outcome = pinKeys(verifier, algorithm, trust.certificates);

  let valid: boolean;
  try {
    verifier.loadSignature(new XMLSerializer().serializeToString(signature));
    // xml-crypto's parser would fold these into line feeds, as XML 1.0 signers do not.
    valid = verifier.checkSignature(
      document.replace(/[\u0085\u2028\u2029]/g, (character) => `&#${character.charCodeAt(0)};`),
    );
  } catch (cause) {
    if (outcome.tried) throw unknownKey();
    throw new TokenError('malformed', 'The signature cannot be checked.', { cause });
  }
  const [canonical] = verifier.getSignedReferences();
  if (!valid || canonical === undefined || !outcome.signer) {
    throw new TokenError('altered', `The ${element.localName} was changed after it was signed.`);
  }
  return { canonical, certificate: outcome.signer };
}
