import { randomUUID } from 'node:crypto';
import { Inject, Injectable } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { Clock, v1IssuerOf } from '#domain';
import {
  ACTION,
  messageUrl,
  quote,
  SAML_STATUS,
  signedRedirectUrl,
  writeLogoutResponse,
  type ReceivedLogoutRequest,
  type ReceivedLogoutResponse,
} from '#federation';
import { html, page } from '#markup';
import { SETTINGS, type Settings } from '#platform';
import {
  ProjectionReader,
  redirect,
  sendPage,
  SignInError,
  STS_ENDPOINT_PATH,
  type Refusal,
} from '#sign-in';
import { PrincipalKeys } from '../../sign-in/principal-keys.js';
import type { EndedParticipation } from '../../sign-in/protocol.js';
import { SignOutPipeline } from '../../sign-in/sign-out.js';
import { describedApp } from '../metadata-documents.js';
import { Continuations } from './continuations.js';
import { IncomingMessages, type Incoming } from './incoming.js';
import type { SamlLogout } from './messages.js';
import { logoutEndpointOf, SamlParticipants } from './participants.js';
import { badMessage, CODE } from './refusals.js';
import { checkSignature } from './request-rules.js';

function isSender({ app }: EndedParticipation, { tenantId, appId }: SamlLogout): boolean {
  return app.tenant.id === tenantId && app.principal.appId === appId;
}

/** SAML's part in a sign-out: the request that begins one, the others' answers, and our own answer. */
@Injectable()
export class SingleLogout {
  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly projections: ProjectionReader,
    private readonly signOut: SignOutPipeline,
    private readonly messages: IncomingMessages,
    private readonly participants: SamlParticipants,
    private readonly continuations: Continuations,
    private readonly keys: PrincipalKeys,
    private readonly clock: Clock,
  ) {}

  async read(incoming: Incoming<ReceivedLogoutRequest>, tenant: string): Promise<SamlLogout> {
    const { message, relayState, signature } = incoming;
    const app = await this.messages.senderOf(message, tenant);
    if (!app) {
      const unknown = `No application ${quote(message.issuer)} was found in tenant ${quote(tenant)}.`;
      throw this.notSignedOut({ code: 'AADSTS700016', message: unknown });
    }
    try {
      checkSignature(signature, app, this.clock.now());
    } catch (error) {
      throw error instanceof SignInError ? this.notSignedOut(error.refusal) : error;
    }
    return {
      tenantId: app.tenant.id,
      appId: app.principal.appId,
      requestId: message.id,
      relayState,
    };
  }

  /** Ends the browser's session, whichever user the request named. */
  async begin(reply: FastifyReply, logout: SamlLogout): Promise<void> {
    const participants = await this.signOut.participantsIn(reply.request);
    if (participants.length > 0 && !participants.some((each) => isSender(each, logout))) {
      const message = "The application that asked is not a participant in this browser's session.";
      throw this.notSignedOut({ code: CODE.notAParticipant, message });
    }
    const app = await describedApp(
      await this.projections.snapshot(),
      logout.tenantId,
      logout.appId,
    );
    const canBeAnswered = logoutEndpointOf(app) && this.keys.usable(app);
    await this.signOut.begin(reply, {
      isSender: (each) => each.participant.protocol === 'saml' && isSender(each, logout),
      returnAddressFor: () =>
        (canBeAnswered && this.continuations.urlOf({ step: 'signed-out', logout })) || undefined,
    });
  }

  /** Another participant has answered, in a frame of login's page. */
  async receive(
    reply: FastifyReply,
    { inResponseTo, isSuccess }: ReceivedLogoutResponse,
  ): Promise<void> {
    const sessionIndex = this.participants.askedBy(inResponseTo);
    if (!sessionIndex)
      throw badMessage(CODE.malformed, 'The LogoutResponse answers no request of ours.');
    if (isSuccess) await this.participants.confirm(sessionIndex);
    const title = isSuccess
      ? 'The application has signed you out'
      : 'The application has not signed you out';
    void reply.removeHeader('x-frame-options');
    sendPage(
      reply,
      page({ title, body: html`<h1>${title}</h1>`, framedBy: [this.settings.loginUrl] }),
    );
  }

  /** The browser has been to everyone else. Only SAML applications say whether they signed out. */
  async finish(reply: FastifyReply, logout: SamlLogout): Promise<void> {
    const { tenantId, appId, requestId: inResponseTo, relayState } = logout;
    const app = await describedApp(await this.projections.snapshot(), tenantId, appId);
    const [destination, key] = [logoutEndpointOf(app), this.keys.usable(app)];
    if (!destination || !key) return redirect(reply, this.signOutUrl);
    const others = (await this.signOut.participantsIn(reply.request)).filter(
      (each) => each.participant.protocol === 'saml' && !isSender(each, logout),
    );
    const confirmed = await Promise.all(others.map((each) => this.participants.hasConfirmed(each)));
    const subcode = confirmed.includes(false) ? SAML_STATUS.partialLogout : undefined;
    const issuer = v1IssuerOf(this.settings.stsUrl, tenantId);
    const envelope = {
      id: randomUUID(),
      issuer,
      destination,
      inResponseTo,
      issuedAt: new Date(this.clock.now()),
    };
    const xml = writeLogoutResponse(envelope, { code: SAML_STATUS.success, subcode });
    const message = { parameter: 'SAMLResponse', xml, relayState } as const;
    redirect(reply, await signedRedirectUrl(destination, message, key, tenantId));
  }

  private get signOutUrl(): string {
    return messageUrl(this.settings.stsUrl + STS_ENDPOINT_PATH, { wa: ACTION.signOut });
  }

  /** The user meant to sign out, so the page offers a way that needs no application. */
  private notSignedOut({ code, message }: Pick<Refusal, 'code' | 'message'>): SignInError {
    return new SignInError({
      code,
      message,
      status: 400,
      title: 'We could not sign you out',
      advice: "Sign out of all applications here, and tell this application's administrator.",
      link: { id: 'sign-out', text: 'Sign out', url: this.signOutUrl },
    });
  }
}
