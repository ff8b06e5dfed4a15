import { Controller, Get, HttpCode, Post, Req, Res, UseFilters } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { fold, issuerOf } from '#domain';
import { ACTION, quote, readParameters, type WsFederationParameters } from '#federation';
import { Endpoint } from '#platform';
import {
  ANY_TENANT,
  ErrorPageFilter,
  field,
  Freshness,
  invalidRequest,
  LOGIN_ENDPOINT_PATH,
  missingField,
  ProjectionReader,
  redirect,
  sendPage,
  SignInError,
} from '#sign-in';
import { Forms } from '../password/forms.js';
import { signInPage } from '../password/pages.js';
import { BrowserSessions } from '../sessions/browser-sessions.js';
import { BrowserSignOut, SIGNED_OUT_PATH } from '../sign-out/browser-sign-out.js';
import { CONTINUE_PATH, UpstreamSignIn } from '../upstream/upstream-sign-in.js';

/** The STS's realm is its issuer for a tenant, or for `ANY_TENANT`. */
function tenantOfRealm(wtrealm: string | undefined): string {
  if (!wtrealm) throw missingField('wtrealm');
  const tenantId = wtrealm.slice(wtrealm.lastIndexOf('@') + 1);
  if (wtrealm === issuerOf(tenantId)) return tenantId;
  throw new SignInError({
    code: 'ACS50001',
    status: 400,
    message: `Login issues tokens only to the STS, not to ${quote(wtrealm)}.`,
    advice: "The application must use the endpoint that its tenant's federation metadata names.",
  });
}

function requireSignIn(wa: string | undefined): void {
  if (!wa) throw missingField('wa');
  if (wa !== ACTION.signIn) throw invalidRequest(`The action ${quote(wa)} is not supported here.`);
}

@Controller()
@UseFilters(ErrorPageFilter)
export class WsFederationController {
  constructor(
    private readonly projections: ProjectionReader,
    private readonly freshness: Freshness,
    private readonly sessions: BrowserSessions,
    private readonly forms: Forms,
    private readonly upstream: UpstreamSignIn,
    private readonly signOut: BrowserSignOut,
  ) {}

  @Get(LOGIN_ENDPOINT_PATH)
  @Endpoint({
    access: 'anyone',
    summary: "The STS's requests to sign in and out",
    query: ['wa', 'wtrealm', 'wctx', 'wfresh', 'whr'],
  })
  async get(@Req() request: FastifyRequest, @Res() reply: FastifyReply): Promise<void> {
    const parameters = readParameters(request.query);
    if (parameters.wa === ACTION.signOut) await this.signOut.begin(reply, parameters.wctx);
    else if (parameters.wa === ACTION.signOutCleanup) await this.signOut.cleanUp(reply);
    else await this.signIn(reply, parameters);
  }

  @Post(LOGIN_ENDPOINT_PATH)
  @HttpCode(200)
  @Endpoint({
    access: 'anyone',
    summary: "An upstream provider's token",
    form: ['wa', 'wresult', 'wctx'],
  })
  async post(@Req() request: FastifyRequest, @Res() reply: FastifyReply): Promise<void> {
    const { wa, wresult, wctx } = readParameters(request.query, request.body);
    requireSignIn(wa);
    if (!wresult) throw missingField('wresult');
    await this.upstream.receive(reply, wresult, wctx);
  }

  @Get(CONTINUE_PATH)
  @Endpoint({ access: 'anyone', summary: 'Finishes a sign-in with cookies', query: ['ticket'] })
  resume(@Req() request: FastifyRequest, @Res() reply: FastifyReply): Promise<void> {
    return this.upstream.resume(request, reply);
  }

  @Get(SIGNED_OUT_PATH)
  @Endpoint({ access: 'anyone', summary: "After a provider's sign-out", query: ['ticket'] })
  signedOut(@Req() request: FastifyRequest, @Res() reply: FastifyReply): Promise<void> {
    return this.signOut.finish(reply, field(request.query, 'ticket'));
  }

  private async signIn(reply: FastifyReply, parameters: WsFederationParameters): Promise<void> {
    const { wa, wtrealm, wctx, wfresh, whr } = parameters;
    requireSignIn(wa);
    const tenantId = tenantOfRealm(wtrealm);
    if (!wctx) throw missingField('wctx');
    // It goes into the token, and the STS sends nothing but a ticket.
    if (!/^[\w-]{1,64}$/.test(wctx)) throw invalidRequest('wctx did not come from the STS.');
    const asked = { wctx, wfresh };
    const snapshot = await this.projections.snapshot();
    await this.freshness.require(snapshot.system);
    if (await this.sessions.resume(reply, snapshot, asked)) return;

    const hinted = whr && (await snapshot.tenantOfDomain(whr));
    if (hinted && (tenantId === ANY_TENANT || tenantId === hinted.id)) {
      const referral = await this.upstream.begin(reply, snapshot, asked, fold(whr));
      if (referral) return redirect(reply, referral.url);
    }
    sendPage(reply, signInPage({ ticket: await this.forms.open(reply, { asked }) }));
  }
}
