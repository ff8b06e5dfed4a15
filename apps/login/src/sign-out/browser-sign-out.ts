import { Inject, Injectable } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import type { Federation } from '#domain';
import { ACTION, isSecureUrl, messageUrl } from '#federation';
import { SETTINGS, type Settings } from '#platform';
import {
  federatedDomain,
  isSameFederation,
  LOGIN_ENDPOINT_PATH,
  ProjectionReader,
  redirect,
  sendPage,
  Sessions,
  showPagesOfTenant,
  SignOuts,
  STS_CLEAN_UP_PATH,
  STS_ENDPOINT_PATH,
  type PastSession,
  type SignOut,
} from '#sign-in';
import { LoginCookies } from '../flow/login-cookies.js';
import { audienceOf } from '../upstream/wsfed/upstream-token.js';
import { NoticeReceipt } from './notice-receipt.js';
import { signOutPage } from './sign-out-page.js';

/** AD FS sends a browser back only to a URL under one that it knows, so this is under the endpoint. */
export const SIGNED_OUT_PATH = `${LOGIN_ENDPOINT_PATH}/signed-out`;

/** The part of sign-out that needs the browser: applications, then the provider, then the way back. */
@Injectable()
export class BrowserSignOut {
  private readonly receipt: NoticeReceipt;

  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly projections: ProjectionReader,
    private readonly sessions: Sessions,
    private readonly cookies: LoginCookies,
    private readonly signOuts: SignOuts,
  ) {
    this.receipt = new NoticeReceipt(cookies);
  }

  async begin(reply: FastifyReply, ticket: string | undefined): Promise<void> {
    const signOut = await this.signOuts.read(ticket);
    if (!ticket || !signOut) {
      // Only the STS knows how to tell the applications. It sends the browser back with a ticket.
      const sts = this.settings.stsUrl + STS_ENDPOINT_PATH;
      return redirect(reply, messageUrl(sts, { wa: ACTION.signOut }));
    }
    const [latest = signOut.sessions[0]] = await this.endSessions(reply);
    const isUntold = this.receipt.read(reply.request);
    const notices = signOut.notices.filter(isUntold);
    const provider = await this.providerOf([latest, ...signOut.sessions.filter(isUntold)]);
    if (signOut.beganAtProvider) return this.showInProvidersPage(reply, notices, provider);

    const next = (provider && this.providerUrl(provider, ticket)) ?? signOut.returnTo;
    const receipt = this.receipt.write(reply, signOut.sessions);
    if (next && notices.length === 0) return redirect(reply, next);
    await this.takeLookOf(reply, latest);
    sendPage(reply, signOutPage({ notices, next, receipt }));
  }

  /** The provider has sent the browser back. */
  async finish(reply: FastifyReply, ticket: string | undefined): Promise<void> {
    const returnTo = (await this.signOuts.redeem(ticket))?.returnTo;
    if (returnTo) return redirect(reply, returnTo);
    // Anyone can open this address, and the page must not claim a sign-out that has not happened.
    const isSignedIn = await this.sessions.find(this.cookies.sessionReference.read(reply.request));
    if (isSignedIn) await this.begin(reply, undefined);
    else sendPage(reply, signOutPage({ notices: [] }));
  }

  /** The user has signed out at their provider. The STS says which applications must be told. */
  async cleanUp(reply: FastifyReply): Promise<void> {
    await this.endSessions(reply);
    redirect(reply, this.settings.stsUrl + STS_CLEAN_UP_PATH);
  }

  /** This also ends a session that the STS has not heard of, because its token never arrived. */
  private async endSessions({ request }: FastifyReply): Promise<PastSession[]> {
    const reference = this.cookies.sessionReference.read(request);
    return reference ? this.sessions.endAllIn(reference) : [];
  }

  private async takeLookOf({ request }: FastifyReply, session?: PastSession): Promise<void> {
    if (!session) return;
    // Applications must be told of the sign-out even while the projections cannot be read.
    const tenant = await this.projections
      .snapshot()
      .then((snapshot) => snapshot.tenantById(session.tenantId))
      .catch(() => undefined);
    if (tenant) await showPagesOfTenant(request, tenant).catch(() => undefined);
  }

  /** A provider may ask in a frame or an image. It may not show the page, so no receipt is set. */
  private showInProvidersPage(
    reply: FastifyReply,
    notices: SignOut['notices'],
    provider: Federation | undefined,
  ): void {
    const framedBy = [provider?.passiveSignInUri ?? [], provider?.signOutUri ?? []].flat();
    if (provider) void reply.removeHeader('x-frame-options');
    sendPage(reply, signOutPage({ notices, framedBy }));
  }

  private async providerOf(
    sessions: readonly (PastSession | undefined)[],
  ): Promise<Federation | undefined> {
    const { tenantId, federation: reference } = sessions.find((each) => each?.federation) ?? {};
    if (!tenantId || !reference) return undefined;
    const tenant = await (await this.projections.snapshot()).tenantById(tenantId);
    const federated = tenant && (await federatedDomain(tenant, reference.root));
    return isSameFederation(federated, reference) ? federated?.federation : undefined;
  }

  private providerUrl(federation: Federation, ticket: string): string | undefined {
    const endpoint = federation.signOutUri ?? federation.passiveSignInUri;
    if (!isSecureUrl(endpoint)) return undefined;
    return messageUrl(endpoint, {
      wa: ACTION.signOut,
      wtrealm: audienceOf(federation),
      wreply: `${this.settings.loginUrl}${SIGNED_OUT_PATH}?ticket=${ticket}`,
    });
  }
}
