import type { X509Certificate } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import { Clock, preferredSigningKeyOf, tokenSigningKeysOf, type TokenSigningKey } from '#domain';
import { parseCertificate, quote, type SigningKey } from '#federation';
import { Keyring, openTokenSigningKey } from '#secrets';
import type { RegisteredApp } from '../applications/registered-app.js';
import { applicationError, type ApplicationError } from './application-error.js';

function noUsableKey({ principal }: RegisteredApp, problem: string): ApplicationError {
  return applicationError(
    'AADSTS50146',
    `The application ${quote(principal.displayName)} ${problem}.`,
    'Ask your administrator to add a token signing certificate to its service principal, and to set preferredTokenSigningKeyThumbprint.',
  );
}

/** The token signing certificates that service principals have of their own. */
@Injectable()
export class PrincipalKeys {
  /** Opening a key costs more than a signature. The request's snapshot says which key is wanted. */
  private readonly opened = new LRUCache<string, SigningKey>({ max: 5_000 });

  constructor(
    private readonly keyring: Keyring,
    private readonly clock: Clock,
  ) {}

  /** The preferred key, unless there is none or it has expired. */
  usable(app: RegisteredApp): SigningKey | undefined {
    const key = preferredSigningKeyOf(app.principal);
    return key && this.isCurrent(key) ? this.open(app, key) : undefined;
  }

  /** As `usable`, but it refuses the sign-in. No other key may stand in for the principal's own. */
  require(app: RegisteredApp): SigningKey {
    const usable = this.usable(app);
    if (usable) return usable;
    const expired = preferredSigningKeyOf(app.principal)?.endDateTime;
    if (expired) throw noUsableKey(app, `has a signing certificate that expired at ${expired}`);
    throw noUsableKey(app, 'has no signing certificate in use');
  }

  /** Those that have not expired, the preferred one first, so that a successor is known before its use. */
  published({ principal }: RegisteredApp): X509Certificate[] {
    return this.current(principal).map(({ certificate }) => parseCertificate(certificate));
  }

  /** The key of the first published certificate. */
  forMetadata(app: RegisteredApp): SigningKey {
    const [first] = this.current(app.principal);
    return first ? this.open(app, first) : this.require(app);
  }

  private current(principal: RegisteredApp['principal']): TokenSigningKey[] {
    const preferred = preferredSigningKeyOf(principal);
    return tokenSigningKeysOf(principal)
      .filter((key) => this.isCurrent(key))
      .sort((a, b) => Number(b === preferred) - Number(a === preferred));
  }

  private isCurrent({ endDateTime }: TokenSigningKey): boolean {
    return this.clock.now() < Date.parse(endDateTime);
  }

  private open({ tenant, principal }: RegisteredApp, key: TokenSigningKey): SigningKey {
    const name = `${tenant.id}/${principal.id}/${key.keyId}`;
    const known = this.opened.get(name);
    if (known) return known;
    const owner = { tenantId: tenant.id, principalId: principal.id };
    const privateKey = openTokenSigningKey(this.keyring, owner, key);
    const opened = { privateKey, certificate: parseCertificate(key.certificate) };
    this.opened.set(name, opened);
    return opened;
  }
}
