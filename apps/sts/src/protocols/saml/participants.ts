import { randomUUID } from 'node:crypto';
import { Inject, Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import { Clock, v1IssuerOf } from '#domain';
import {
  isSecureUrl,
  signedRedirectUrl,
  writeLogoutRequest,
  type LogoutSubject,
} from '#federation';
import { SETTINGS, type Settings } from '#platform';
import { Keyring } from '#secrets';
import { ExpiringStore } from '#storage';
import { logoutUrlOf, type RegisteredApp } from '../../applications/registered-app.js';
import { PrincipalKeys } from '../../sign-in/principal-keys.js';
import type { EndedParticipation, Notice } from '../../sign-in/protocol.js';

const PURPOSE = 'saml-subject';
/** A sign-out that is made again asks no application twice, so a confirmation outlasts its session. */
const CONFIRMATION_MS = 48 * 3_600_000;
const REQUEST_ID = /^_[\da-f-]{36}\.([\da-f]{32})\.([\da-f]{32})$/;

type Name = Omit<LogoutSubject, 'sessionIndex'>;

export function logoutEndpointOf(app: RegisteredApp): string | undefined {
  const url = logoutUrlOf(app);
  return url && isSecureUrl(url) ? url : undefined;
}

/** What a session remembers of its SAML applications, and how each is asked to sign out. */
@Injectable()
export class SamlParticipants {
  /** The same name must seal to the same text, or each of its sign-ins would be a write. */
  private readonly sealedNames = new LRUCache<string, string>({
    maxSize: 2 ** 21,
    sizeCalculation: (sealed, name) => sealed.length + name.length,
    memoMethod: (name) => this.keyring.pack(PURPOSE, JSON.parse(name)),
  });

  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly keyring: Keyring,
    private readonly keys: PrincipalKeys,
    private readonly store: ExpiringStore,
    private readonly clock: Clock,
  ) {}

  /** It differs for each application, so two of them cannot tell that they share a session. */
  sessionIndexOf(sid: string, appId: string): string {
    return `_${this.digest('saml-session', `${sid}/${appId}`)}`;
  }

  /** A NameID may be a mail address, and a session's records hold no readable name. */
  seal(name: Name): string {
    return this.sealedNames.memo(JSON.stringify(name));
  }

  async noticeOf({ app, participant, sid }: EndedParticipation): Promise<Notice | undefined> {
    const [destination, key] = [logoutEndpointOf(app), this.keys.usable(app)];
    const name = this.keyring.unpack<Name>(PURPOSE, participant.sealedSubject ?? '');
    if (!destination || !key || !name) return undefined;
    const { stsUrl } = this.settings;
    const sessionIndex = this.sessionIndexOf(sid, app.principal.appId);
    // The answer repeats the id, which so tells us what has ended, with nothing stored meanwhile.
    const id = `${randomUUID()}.${sessionIndex.slice(1)}.${this.digest('saml-logout', sessionIndex)}`;
    const issuer = v1IssuerOf(stsUrl, app.tenant.id);
    const envelope = { id, issuer, destination, issuedAt: new Date(this.clock.now()) };
    const xml = writeLogoutRequest(envelope, { ...name, sessionIndex });
    const url = await signedRedirectUrl(
      destination,
      { parameter: 'SAMLRequest', xml },
      key,
      app.tenant.id,
    );
    return { url, isFramed: true, leadsTo: stsUrl };
  }

  /** The session index of the LogoutRequest with this id, if we sent one. */
  askedBy(requestId: string | undefined): string | undefined {
    const [, index, proof] = REQUEST_ID.exec(requestId ?? '') ?? [];
    return index && proof === this.digest('saml-logout', `_${index}`) ? `_${index}` : undefined;
  }

  confirm(sessionIndex: string): Promise<void> {
    return this.store.set(
      `saml:signed-out:${sessionIndex}`,
      true,
      this.clock.now() + CONFIRMATION_MS,
    );
  }

  async hasConfirmed({ sid, app }: EndedParticipation): Promise<boolean> {
    const sessionIndex = this.sessionIndexOf(sid, app.principal.appId);
    return (await this.store.get(`saml:signed-out:${sessionIndex}`)) === true;
  }

  private digest(purpose: string, text: string): string {
    return this.keyring.digest(purpose, text).toString('hex', 0, 16);
  }
}
