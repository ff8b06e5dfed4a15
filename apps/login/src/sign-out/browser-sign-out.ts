import { Inject, Injectable } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { ACTION, isSecureUrl, messageUrl } from '#federation';
import { SETTINGS, type Settings } from '#platform';
import {
  federatedDomain,
  isSameFederation,
  LOGIN_ENDPOINT_PATH,
  ProjectionReader,
  redirect,
  sendPage,
  SignOuts,
  STS_ENDPOINT_PATH,
  type SignOut,
} from '#sign-in';
import { BrowserSessions } from '../sessions/browser-sessions.js';
import { audienceOf } from '../upstream/upstream-token.js';
import { signOutPage } from './sign-out-page.js';

/** Under the endpoint, because AD FS sends a browser back only to a URL under one that it knows. */
export const SIGNED_OUT_PATH = `${LOGIN_ENDPOINT_PATH}/signed-out`;

/** The part of sign-out that needs the browser: applications, then the provider, then `wreply`. */
@Injectable()
export class BrowserSignOut {
  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly projections: ProjectionReader,
    private readonly sessions: BrowserSessions,
    private readonly signOuts: SignOuts,
  ) {}

  async begin(reply: FastifyReply, ticket: string | undefined): Promise<void> {
    const signOut = await this.signOuts.read(ticket);
    if (!ticket || !signOut) {
      // Only the STS knows the applications. It sends the browser back with a ticket.
      const sts = this.settings.stsUrl + STS_ENDPOINT_PATH;
      return redirect(reply, messageUrl(sts, { wa: ACTION.signOut }));
    }
    const own = await this.sessions.end(reply);
    const ended = own ? [own, ...signOut.ended] : signOut.ended;
    const next = (await this.providerUrl(ended, ticket)) ?? signOut.returnTo;
    if (next && signOut.applications.length === 0) redirect(reply, next);
    else sendPage(reply, signOutPage(signOut.applications, next));
  }

  /** The provider has sent the browser back. */
  async finish(reply: FastifyReply, ticket: string | undefined): Promise<void> {
    const returnTo = (await this.signOuts.redeem(ticket))?.returnTo;
    if (returnTo) redirect(reply, returnTo);
    else sendPage(reply, signOutPage([]));
  }

  /** The user has signed out at the provider. */
  async cleanUp(reply: FastifyReply): Promise<void> {
    await this.sessions.end(reply);
    sendPage(reply, signOutPage([]));
  }

  private async providerUrl(ended: SignOut['ended'], ticket: string): Promise<string | undefined> {
    const { tenantId, federation: reference } = ended.find(({ federation }) => federation) ?? {};
    if (!tenantId || !reference) return undefined;
    const tenant = await (await this.projections.snapshot()).tenantById(tenantId);
    const federated = tenant && (await federatedDomain(tenant, reference.root));
    if (!federated || !isSameFederation(federated, reference)) return undefined;
    const { signOutUri, passiveSignInUri } = federated.federation;
    const endpoint = signOutUri ?? passiveSignInUri;
    if (!isSecureUrl(endpoint)) return undefined;
    return messageUrl(endpoint, {
      wa: ACTION.signOut,
      wtrealm: audienceOf(federated.federation),
      wreply: `${this.settings.loginUrl}${SIGNED_OUT_PATH}?ticket=${ticket}`,
    });
  }
}
