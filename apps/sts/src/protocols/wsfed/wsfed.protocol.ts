import { randomUUID } from 'node:crypto';
import { Inject, Injectable } from '@nestjs/common';
import { Clock } from '#domain';
import {
  ACTION,
  autoPostPage,
  DEFAULT_LIFETIME_MINUTES,
  isSecureUrl,
  issueToken,
  messageUrl,
  quote,
} from '#federation';
import { SETTINGS, type Settings } from '#platform';
import { sendPage, SigningKeys, type Snapshot } from '#sign-in';
import {
  logoutUrlOf,
  prefersOwnKey,
  replyUrlsOf,
  requiresEncryption,
  type RegisteredApp,
} from '../../applications/registered-app.js';
import { checkAddress, type CheckedAddress } from '../../applications/return-address.js';
import type { Identity } from '../../claims/identity.js';
import { samlContentOf } from '../../claims/saml-claims.js';
import { applicationError } from '../../sign-in/application-error.js';
import { PrincipalKeys } from '../../sign-in/principal-keys.js';
import type { Answer, EndedParticipation, Protocol } from '../../sign-in/protocol.js';
import { requestUrl, type WsFederationDetails, type WsFederationRequest } from './read-request.js';

/** WS-Federation has no message for an error, so it has no `deny`. */
@Injectable()
export class WsFederationProtocol implements Protocol<WsFederationDetails> {
  readonly name = 'wsfed';
  readonly signsWith = 'own-if-preferred';
  readonly vocabulary = {
    application: 'realm',
    address: 'reply URL',
    addressParameter: 'wreply',
    codes: {
      unknownTenant: 'ACS50001',
      unknownApplication: 'ACS50001',
      disabledApplication: 'ACS50001',
      unknownAddress: 'ACS50011',
    },
  };

  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly keys: SigningKeys,
    private readonly principalKeys: PrincipalKeys,
    private readonly clock: Clock,
  ) {}

  urlOf(request: WsFederationRequest): string {
    return requestUrl(this.settings.stsUrl, request);
  }

  addressesOf(app: RegisteredApp): readonly string[] {
    return replyUrlsOf(app, this.settings.directoryUrl);
  }

  /** This would be the assertion that SAML encrypts, under the same key, for the browser to read. */
  check(_request: WsFederationRequest, app: RegisteredApp): void {
    if (!requiresEncryption(app)) return;
    throw applicationError(
      'AADSTS50003',
      `The application ${quote(app.principal.displayName)} takes only encrypted assertions, and WS-Federation's are not.`,
      'The application must use SAML 2.0, or your administrator must clear its tokenEncryptionKeyId.',
    );
  }

  async answer(
    { application: audience, details: { wctx } }: WsFederationRequest,
    identity: Identity,
    replyUrl: CheckedAddress,
    snapshot: Snapshot,
    app: RegisteredApp,
  ): Promise<Answer> {
    const content = samlContentOf(identity, this.settings.directoryUrl);
    const wresult = await issueToken(
      { id: randomUUID(), audience, issuedAt: new Date(this.clock.now()), ...content },
      prefersOwnKey(app)
        ? this.principalKeys.require(app)
        : await this.keys.active(snapshot, 'sts'),
    );
    return {
      tokenLifetimeMs: (content.lifetimeMinutes ?? DEFAULT_LIFETIME_MINUTES) * 60_000,
      send: (reply) => sendPage(reply, autoPostPage({ replyUrl, wresult, wctx })),
    };
  }

  signOutNoticeOf({ app, participant }: EndedParticipation): { url: string } | undefined {
    const url = logoutUrlOf(app) ?? checkAddress(participant.returnAddress, this.addressesOf(app));
    if (!url || !isSecureUrl(url)) return undefined;
    return { url: messageUrl(url, { wa: ACTION.signOutCleanup }) };
  }
}
