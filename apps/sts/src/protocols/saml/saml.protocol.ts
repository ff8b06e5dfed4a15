import { randomUUID } from 'node:crypto';
import { Inject, Injectable } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { Clock, v1IssuerOf } from '#domain';
import {
  DEFAULT_LIFETIME_MINUTES,
  quote,
  samlPostPage,
  writeErrorResponse,
  writeResponse,
} from '#federation';
import { SETTINGS, type Settings } from '#platform';
import { sendPage, type Refusal, type Snapshot } from '#sign-in';
import { replyUrlsOf, type RegisteredApp } from '../../applications/registered-app.js';
import type { CheckedAddress } from '../../applications/return-address.js';
import type { Identity } from '../../claims/identity.js';
import { samlContentOf } from '../../claims/saml-claims.js';
import { applicationError } from '../../sign-in/application-error.js';
import { PrincipalKeys } from '../../sign-in/principal-keys.js';
import type {
  Answer,
  Destination,
  EndedParticipation,
  Notice,
  Protocol,
} from '../../sign-in/protocol.js';
import { audiencesOf, encryptionCertificateOf, impliedReplyUrlOf } from './addressing.js';
import { contextClassOf } from './contexts.js';
import { Continuations } from './continuations.js';
import type { SamlDetails, SamlRequest } from './messages.js';
import { nameIdIn } from './name-ids.js';
import { SamlParticipants } from './participants.js';
import { CODE, statusFor } from './refusals.js';
import { checkAuthnRequest, checkSignature } from './request-rules.js';

function post(
  reply: FastifyReply,
  address: CheckedAddress,
  xml: string,
  relayState?: string,
): void {
  sendPage(reply, samlPostPage(address, { parameter: 'SAMLResponse', xml, relayState }));
}

function requireContextClass(identity: Identity, requested: readonly string[] | undefined): string {
  const contextClass = contextClassOf(identity, requested);
  if (contextClass) return contextClass;
  const message = `The user did not sign in by ${quote(requested?.join(' or ') ?? '')}.`;
  throw applicationError(CODE.context, message, 'Sign in again, in the way that it asks for.');
}

@Injectable()
export class SamlProtocol implements Protocol<SamlDetails> {
  readonly name = 'saml';
  readonly signsWith = 'own';
  readonly vocabulary = {
    application: 'entity id',
    address: 'reply URL',
    addressParameter: 'AssertionConsumerServiceURL',
    codes: {
      unknownTenant: 'AADSTS90002',
      unknownApplication: 'AADSTS700016',
      disabledApplication: 'AADSTS7000112',
      unknownAddress: 'AADSTS50011',
    },
  };

  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly keys: PrincipalKeys,
    private readonly continuations: Continuations,
    private readonly participants: SamlParticipants,
    private readonly clock: Clock,
  ) {}

  urlOf(request: SamlRequest): string {
    return this.continuations.urlOf({ step: 'sign-in', request });
  }

  addressesOf(app: RegisteredApp): readonly string[] {
    return replyUrlsOf(app, this.settings.directoryUrl);
  }

  impliedAddressOf({ details }: SamlRequest, app: RegisteredApp): string | undefined {
    return impliedReplyUrlOf(details.received?.replyUrlIndex, app, this.addressesOf(app));
  }

  /** The keys are looked for now, so that nobody gives a password for a sign-in that cannot end. */
  check({ details: { received, signature } }: SamlRequest, app: RegisteredApp): void {
    checkSignature(signature, app, this.clock.now());
    this.keys.require(app);
    encryptionCertificateOf(app, this.clock.now());
    if (received) checkAuthnRequest(received);
  }

  async answer(
    { details: { received, relayState } }: SamlRequest,
    identity: Identity,
    recipient: CheckedAddress,
    _snapshot: Snapshot,
    app: RegisteredApp,
  ): Promise<Answer> {
    const { tenantId, appId, sid = '', policy } = identity;
    const now = this.clock.now();
    const issuer = v1IssuerOf(this.settings.stsUrl, tenantId);
    const { audience, audienceAlias } = audiencesOf(received?.issuer, app);
    const name = nameIdIn(received?.nameIdFormat, identity);
    const content = samlContentOf(identity, this.settings.directoryUrl, issuer);
    const spNameQualifier = received?.spNameQualifier;
    const xml = await writeResponse(
      { id: randomUUID(), audience, issuedAt: new Date(now), ...content, ...name },
      {
        recipient,
        inResponseTo: received?.id,
        sessionIndex: this.participants.sessionIndexOf(sid, appId),
        contextClass: requireContextClass(identity, received?.contextClasses),
        spNameQualifier,
        audienceAlias,
      },
      {
        key: this.keys.require(app),
        signing: policy.samlSigning,
        encryptTo: encryptionCertificateOf(app, now),
      },
    );
    const state =
      relayState ?? (received ? undefined : app.principal.samlSingleSignOnSettings?.relayState);
    return {
      tokenLifetimeMs: (content.lifetimeMinutes ?? DEFAULT_LIFETIME_MINUTES) * 60_000,
      issuer,
      sealedSubject: this.participants.seal({ spNameQualifier, ...name }),
      send: (reply) => post(reply, recipient, xml, state),
    };
  }

  async deny(
    reply: FastifyReply,
    { isPassive, details: { received, relayState } }: SamlRequest,
    refusal: Refusal,
    { address, app }: Destination,
  ): Promise<boolean> {
    const [status, key] = [statusFor(refusal, isPassive), app && this.keys.usable(app)];
    if (!received || !status || !app || !key) return false;
    const issuedAt = new Date(this.clock.now());
    const issuer = v1IssuerOf(this.settings.stsUrl, app.tenant.id);
    const envelope = {
      id: randomUUID(),
      issuer,
      destination: address,
      issuedAt,
      inResponseTo: received.id,
    };
    const message = `${status.message} Trace ID: ${reply.request.id} Timestamp: ${issuedAt.toISOString()}`;
    const xml = await writeErrorResponse(envelope, { ...status, message }, key, app.tenant.id);
    post(reply, address, xml, relayState);
    return true;
  }

  signOutNoticeOf(ended: EndedParticipation): Promise<Notice | undefined> {
    return this.participants.noticeOf(ended);
  }
}
