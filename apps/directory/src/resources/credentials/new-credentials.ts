import { createHash, randomBytes, randomUUID } from 'node:crypto';
import { invalid, type KeyCredential, type PasswordCredential, type Registration } from '#domain';
import { certificatesIn, FileProblem } from '#files';
import {
  badValue,
  parseCertificate,
  RSA_CERTIFICATE,
  type GivenKey,
  type GivenPassword,
} from '#schema';
import { generateSecret, hashSecret } from '#secrets';
import type { Call } from '../../graph/call.js';
import { credentialsView } from './credential.views.js';

/** A key that a request names by id, with no key material. */
export interface KeptKey {
  readonly keyId: string;
  /** The labels and dates to give the stored key. */
  readonly kept: Partial<KeyCredential>;
  /** A newly generated key, which is used if no stored key has this id. */
  readonly otherwise?: KeyCredential;
}

const SYMMETRIC_KEY_BYTES = 32;

type Period = Pick<KeyCredential, 'startDateTime' | 'endDateTime'>;

/** Returns a credential's period of validity, which by default starts now and lasts two years. */
function period(given: Partial<Period>, now: string): Period {
  const start = new Date(given.startDateTime ?? now);
  // The start is rounded down to a whole second, so that the credential is valid at once.
  if (!given.startDateTime) start.setUTCMilliseconds(0);
  const end = new Date(start);
  end.setUTCFullYear(Math.min(start.getUTCFullYear() + 2, 9999));
  const endDateTime = given.endDateTime ?? end.toISOString();
  // If no start is given, an end in the past is accepted, and makes an expired credential.
  if (!given.startDateTime && endDateTime <= start.toISOString())
    start.setTime(Date.parse(endDateTime) - 1000);
  return { startDateTime: start.toISOString(), endDateTime };
}

export function newPassword(
  given: GivenPassword,
  now: string,
  secret = generateSecret(),
): { credential: PasswordCredential; secret: string } {
  const stored = { hint: secret.slice(0, 3), secretHash: hashSecret(secret) };
  return {
    secret,
    credential: { keyId: randomUUID(), ...given, ...period(given, now), ...stored },
  };
}

/** Makes the credentials that one request asks for, and remembers their secrets for its answer. */
export class NewCredentials {
  readonly revealed = new Map<string, string>();

  constructor(
    private readonly call: Call,
    private readonly ownerId: string,
  ) {}

  password(given: GivenPassword): PasswordCredential {
    const { credential, secret } = newPassword(given, this.call.time);
    this.revealed.set(credential.secretHash, secret);
    return credential;
  }

  key({ key, type, ...given }: GivenKey): KeyCredential {
    const identity = { keyId: randomUUID(), usage: 'Verify', ...given } as const;
    if (!type)
      throw invalid("A new key credential needs a 'type': Symmetric or AsymmetricX509Cert.");
    if (identity.usage === 'Sign') {
      throw invalid(
        "Only a service principal's addTokenSigningCertificate makes a key of usage Sign.",
      );
    }
    if (identity.usage === 'Encrypt' && type === 'Symmetric') {
      throw invalid('A key of usage Encrypt must be a certificate.');
    }
    const material =
      type === 'Symmetric' ? this.symmetric(key, given) : this.certificate(key, given);
    return { ...identity, type, ...material };
  }

  keyOrKept(given: GivenKey): KeyCredential | KeptKey {
    const { key, type, keyId, usage, ...kept } = given;
    if (key || !keyId) return this.key(given);
    return { keyId, kept, otherwise: type === 'Symmetric' ? this.key(given) : undefined };
  }

  madeAnyIn({ keyCredentials }: Registration): boolean {
    return keyCredentials.some(({ sealedKey = '' }) => this.revealed.has(sealedKey));
  }

  revealedIn(object: Registration): object {
    return credentialsView(object, this.revealed);
  }

  private symmetric(
    given: Buffer | undefined,
    dates: Partial<Period>,
  ): Period & { sealedKey: string } {
    const key = given ?? randomBytes(SYMMETRIC_KEY_BYTES);
    if (key.length < SYMMETRIC_KEY_BYTES || key.length > 512) {
      throw badValue('key', `a symmetric key must have ${SYMMETRIC_KEY_BYTES} to 512 bytes`);
    }
    const { tenantId: tenant, services, time } = this.call;
    const sealedKey = services.keyring.seal(key, {
      tenant,
      object: this.ownerId,
      purpose: 'symmetric-key',
    });
    if (!given) this.revealed.set(sealedKey, key.toString('base64'));
    return { ...period(dates, time), sealedKey };
  }

  /** The credential lasts no longer than its certificate. */
  private certificate(key: Buffer | undefined, given: GivenKey): Period & Partial<KeyCredential> {
    const parsed = key && parseCertificate(pemOf(key));
    if (!parsed) throw badValue('key', `it must be ${RSA_CERTIFICATE}, in base64`);
    const notAfter = new Date(parsed.validTo).toISOString();
    return {
      certificate: parsed.raw.toString('base64'),
      customKeyIdentifier:
        given.customKeyIdentifier ??
        createHash('sha1').update(parsed.raw).digest('hex').toUpperCase(),
      startDateTime: given.startDateTime ?? new Date(parsed.validFrom).toISOString(),
      endDateTime: given.endDateTime && given.endDateTime < notAfter ? given.endDateTime : notAfter,
    };
  }
}

/** The console sends a file as it was chosen, so the refusal says what that file is. */
function pemOf(file: Buffer): Buffer {
  try {
    return Buffer.from(certificatesIn(file));
  } catch (error) {
    if (!(error instanceof FileProblem)) throw error;
    const cause = error.message.replace(/\.$/, '');
    throw badValue('key', `it must be ${RSA_CERTIFICATE}, in base64. This one ${cause}`);
  }
}
