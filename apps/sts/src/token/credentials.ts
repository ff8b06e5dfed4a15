import { isInForce, isProvingCertificate, type KeyCredential } from '#domain';
import { parseCertificate } from '#federation';
import { matchesSecretHash, type Keyring } from '#secrets';
import { joseThumbprint } from '#sign-in';
import { credentialsOf, type RegisteredApp } from '../applications/registered-app.js';
import { isSignedBy, type Assertion } from './assertion.js';
import { OAuthError } from './oauth-error.js';

type Dated = Pick<KeyCredential, 'startDateTime' | 'endDateTime'>;

const MAY_BE_WAITING = 'A new credential works once SYNC has provisioned it.';

/** Only a caller who holds the credential gets this far, so its dates can be told. */
function requireOneInForce(matching: readonly [Dated, ...Dated[]], now: number): void {
  if (matching.some((credential) => isInForce(credential, now))) return;
  const [{ startDateTime, endDateTime }] = matching;
  const state = now < Date.parse(startDateTime) ? 'is not valid yet' : 'has expired';
  const message = `The credential ${state}: it is valid from ${startDateTime} to ${endDateTime}.`;
  throw new OAuthError('expiredCredential', message);
}

export function checkSecret(client: RegisteredApp, secret: string, now: number): void {
  const [match, ...others] = credentialsOf(client, 'passwordCredentials')
    .map(({ credential }) => credential)
    .filter(({ secretHash }) => matchesSecretHash(secret, secretHash));
  if (!match) {
    const message = `Invalid client secret provided. Send the secret's value, not its id. ${MAY_BE_WAITING}`;
    throw new OAuthError('wrongSecret', message);
  }
  requireOneInForce([match, ...others], now);
}

function requireSigner([signer, ...others]: readonly Dated[], what: string, now: number): void {
  if (!signer) {
    const message = `The assertion is not signed with ${what} of this application. ${MAY_BE_WAITING}`;
    throw new OAuthError('assertionSignature', message);
  }
  requireOneInForce([signer, ...others], now);
}

export async function checkCertificateSignature(
  client: RegisteredApp,
  assertion: Assertion,
  now: number,
): Promise<void> {
  const { 'x5t#S256': sha256, x5t: sha1 } = assertion.header;
  const named = sha256 ?? sha1;
  if (typeof named !== 'string') {
    const message = "The assertion's header must name its certificate in x5t#S256 or x5t.";
    throw new OAuthError('badAssertion', message);
  }
  // JOSE wants base64url, but MSAL for Python pads it, and those for Go and Java send plain base64.
  const wanted = Buffer.from(named, 'base64').toString('base64url');
  const signers: Dated[] = [];
  for (const { credential } of credentialsOf(client, 'keyCredentials')) {
    if (!isProvingCertificate(credential)) continue;
    const certificate = parseCertificate(credential.certificate);
    if (joseThumbprint(certificate, named === sha256 ? 'sha256' : undefined) !== wanted) continue;
    if (await isSignedBy(assertion, certificate.publicKey, ['PS256', 'RS256'])) {
      signers.push(credential);
    }
  }
  requireSigner(signers, 'PS256 or RS256 and a certificate', now);
}

export async function checkSymmetricSignature(
  client: RegisteredApp,
  assertion: Assertion,
  keyring: Keyring,
  now: number,
): Promise<void> {
  const signers: Dated[] = [];
  for (const { credential, tenantId, ownerId } of credentialsOf(client, 'keyCredentials')) {
    if (credential.type !== 'Symmetric' || !credential.sealedKey) continue;
    const binding = { tenant: tenantId, object: ownerId, purpose: 'symmetric-key' } as const;
    const key = keyring.unseal(credential.sealedKey, binding);
    if (await isSignedBy(assertion, key, ['HS256'])) signers.push(credential);
  }
  requireSigner(signers, 'HS256 and the base64-decoded bytes of a symmetric key', now);
}
