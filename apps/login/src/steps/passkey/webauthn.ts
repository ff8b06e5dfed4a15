import type { Passkey } from '#domain';
import { field } from '#sign-in';
import type { PasskeySite } from './rules.js';

/** Ed25519, ES256 and RS256, by their COSE numbers. */
export const ALGORITHMS = [-8, -7, -257];

const TRANSPORTS = ['ble', 'hybrid', 'internal', 'nfc', 'smart-card', 'usb'];
const LONGEST_ID_BYTES = 1_023;
const LONGEST_KEY_BYTES = 1_536;

/** What the page's script posts, all but `transports` in base64url. */
export const CREATION_FIELDS = ['id', 'clientDataJSON', 'attestationObject', 'transports'] as const;
export const ASSERTION_FIELDS = [
  'id',
  'clientDataJSON',
  'authenticatorData',
  'signature',
  'userHandle',
] as const;

export type Creation = Record<(typeof CREATION_FIELDS)[number], string>;
export type Assertion = Record<(typeof ASSERTION_FIELDS)[number], string>;

export function fieldsIn<Name extends string>(
  body: unknown,
  names: readonly Name[],
): Record<Name, string> {
  const entries = names.map((name) => [name, field(body, name) ?? '']);
  return Object.fromEntries(entries) as Record<Name, string>;
}

export interface Expected {
  readonly site: PasskeySite;
  readonly challenge: string;
}

export interface NewCredential {
  readonly passkey: Omit<Passkey, 'kind' | 'id' | 'createdDateTime' | 'displayName'>;
  readonly counter: number;
}

interface Options<Response> {
  readonly response: {
    id: string;
    rawId: string;
    type: 'public-key';
    response: Response;
    clientExtensionResults: object;
  };
  readonly expectedChallenge: string;
  readonly expectedOrigin: string;
  readonly expectedRPID: string;
}

function optionsFor<Response>(
  { site, challenge }: Expected,
  id: string,
  response: Response,
): Options<Response> {
  return {
    response: { id, rawId: id, type: 'public-key', response, clientExtensionResults: {} },
    expectedChallenge: challenge,
    expectedOrigin: site.origin,
    expectedRPID: site.id,
  };
}

/**
 * Pages ask for no attestation, so browsers send none with certificates. One that has them is
 * refused unread, because the library would fetch the revocation lists that they name.
 */
async function isUnattested(attestationObject: string): Promise<boolean> {
  const { decodeAttestationObject, isoBase64URL } = await import('@simplewebauthn/server/helpers');
  try {
    const decoded = decodeAttestationObject(isoBase64URL.toBuffer(attestationObject));
    const format = decoded.get('fmt');
    return format === 'none' || (format === 'packed' && !decoded.get('attStmt').get('x5c'));
  } catch {
    return false;
  }
}

/**
 * The new passkey, if it was made for this page and verified its user. Were a key without a PIN
 * taken, whoever found it could give it one and sign in with it alone.
 */
export async function verifyCreation(
  { id, clientDataJSON, attestationObject, transports }: Creation,
  expected: Expected,
): Promise<NewCredential | undefined> {
  if (!(await isUnattested(attestationObject))) return undefined;
  const { verifyRegistrationResponse } = await import('@simplewebauthn/server');
  const result = await verifyRegistrationResponse({
    ...optionsFor(expected, id, { clientDataJSON, attestationObject }),
    requireUserVerification: true,
    supportedAlgorithmIDs: ALGORITHMS,
  }).catch(() => undefined);
  if (!result?.verified) return undefined;
  const { credential, aaguid, credentialDeviceType } = result.registrationInfo;
  const idBytes = Buffer.byteLength(credential.id, 'base64url');
  if (credential.id !== id || idBytes > LONGEST_ID_BYTES) return undefined;
  if (credential.publicKey.length > LONGEST_KEY_BYTES) return undefined;
  const passkey = {
    credentialId: credential.id,
    publicKey: Buffer.from(credential.publicKey).toString('base64url'),
    transports: TRANSPORTS.filter((each) => transports.split(' ').includes(each)),
    aaGuid: aaguid,
    isSynced: credentialDeviceType === 'multiDevice',
  };
  return { passkey, counter: credential.counter };
}

/** What a passkey has signed for this page. Its counter is for the caller to judge. */
export async function verifyAssertion(
  { id, clientDataJSON, authenticatorData, signature }: Assertion,
  passkey: Passkey,
  expected: Expected,
): Promise<{ readonly counter: number; readonly isUserVerified: boolean } | undefined> {
  const { verifyAuthenticationResponse } = await import('@simplewebauthn/server');
  const publicKey = new Uint8Array(Buffer.from(passkey.publicKey, 'base64url'));
  const result = await verifyAuthenticationResponse({
    ...optionsFor(expected, id, { clientDataJSON, authenticatorData, signature }),
    credential: { id: passkey.credentialId, publicKey, counter: 0 },
    requireUserVerification: false,
  }).catch(() => undefined);
  if (!result?.verified) return undefined;
  const { newCounter, userVerified } = result.authenticationInfo;
  return { counter: newCounter, isUserVerified: userVerified };
}
