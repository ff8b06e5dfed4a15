import { Inject, Injectable } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { Clock, LONGEST_TOKEN_MINUTES } from '#domain';
import { SETTINGS, type Settings } from '#platform';
import { Keyring } from '#secrets';
import { ExpiringStore } from '#storage';
import { LoginCookies } from '../flow/login-cookies.js';
import type { Provider, ProviderReference } from './protocol.js';

const LONGEST_HINT = 8 * 1024;
/** A browser can have several marks, each in a cookie of its own, and each costs a read. */
const MOST_BROWSER_MARKS = 8;

const keyOf = (browser: string, federationId: string): string =>
  `login:sign-out-hint:${browser}:${federationId}`;

const purposeOf = ({ federation }: Provider): string =>
  `sign-out-hint:${federation.preferredAuthenticationProtocol}`;

/** Keeps the name that a provider gave to a browser's session. It may be a token, so it is encrypted. */
@Injectable()
export class SignOutHints {
  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly cookies: LoginCookies,
    private readonly keyring: Keyring,
    private readonly store: ExpiringStore,
    private readonly clock: Clock,
  ) {}

  /** A hint that would not fit in a URL is left out. */
  pack(provider: Provider, hint: unknown): string | undefined {
    if (hint === undefined || JSON.stringify(hint).length > LONGEST_HINT) return undefined;
    return this.keyring.pack(purposeOf(provider), [provider.federation.issuerUri, hint]);
  }

  keep(browser: string, { federation }: ProviderReference, packed: string): Promise<void> {
    const lifetime = this.settings.sessionLifetime + LONGEST_TOKEN_MINUTES * 60_000;
    return this.store.set(keyOf(browser, federation.id), packed, this.clock.now() + lifetime);
  }

  async read<Hint>(request: FastifyRequest, provider: Provider): Promise<Hint | undefined> {
    const { id, issuerUri } = provider.federation;
    for (const browser of this.cookies.browsers(request).slice(0, MOST_BROWSER_MARKS)) {
      const packed = await this.store.get<string>(keyOf(browser, id));
      const held = packed && this.keyring.unpack<[string, Hint]>(purposeOf(provider), packed);
      if (held && held[0] === issuerUri) return held[1];
    }
    return undefined;
  }
}
