import { Controller, Get, Req, Res, UseFilters } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { issuerOf } from '#domain';
import {
  ACTION,
  quote,
  readParameters,
  TokenError,
  type WsFederationParameters,
} from '#federation';
import { Endpoint } from '#platform';
import {
  ErrorPageFilter,
  field,
  Freshness,
  invalidRequest,
  LOGIN_ENDPOINT_PATH,
  missingField,
  offerRestart,
  ProjectionReader,
  sendPage,
  showPagesOf,
  SignInError,
  SignInTransactions,
  wfreshOf,
} from '#sign-in';
import { LoginFlow } from '../flow/login-flow.js';
import { loginRequestOf } from '../flow/login-request.js';
import { BrowserSignOut } from '../sign-out/browser-sign-out.js';
import { requireSignInAction } from '../upstream/wsfed/action.js';
import { SIGNED_OUT_PATH } from '../upstream/wsfed/wsfed.protocol.js';
import { finishedPage } from './pages.js';

/** The STS's realm is its issuer for a tenant, or for `ANY_TENANT`. */
function requireStsRealm(wtrealm: string | undefined): void {
  if (!wtrealm) throw missingField('wtrealm');
  if (wtrealm === issuerOf(wtrealm.slice(wtrealm.lastIndexOf('@') + 1))) return;
  throw new SignInError({
    code: 'ACS50001',
    status: 400,
    message: `Login issues tokens only to the STS, not to ${quote(wtrealm)}.`,
    advice: "The application must use the endpoint that its tenant's federation metadata names.",
  });
}

/** Login's side of the hop from the STS. What was asked is read from the store, not from the URL. */
@Controller()
@UseFilters(ErrorPageFilter)
export class StsHopController {
  constructor(
    private readonly projections: ProjectionReader,
    private readonly freshness: Freshness,
    private readonly transactions: SignInTransactions,
    private readonly flow: LoginFlow,
    private readonly signOut: BrowserSignOut,
  ) {}

  @Get(LOGIN_ENDPOINT_PATH)
  @Endpoint({
    access: 'anyone',
    summary: "The STS's requests to sign in and out, and a provider's clean-up request",
    query: ['wa', 'wtrealm', 'wctx', 'wfresh'],
  })
  async get(@Req() request: FastifyRequest, @Res() reply: FastifyReply): Promise<void> {
    const parameters = readParameters(request.query);
    if (parameters.wa === ACTION.signOut) await this.signOut.begin(reply, parameters.wctx);
    else if (parameters.wa === ACTION.signOutCleanup) await this.signOut.cleanUp(reply);
    else await this.signIn(reply, parameters);
  }

  @Get(SIGNED_OUT_PATH)
  @Endpoint({ access: 'anyone', summary: "After a provider's sign-out", query: ['ticket'] })
  signedOut(@Req() request: FastifyRequest, @Res() reply: FastifyReply): Promise<void> {
    return this.signOut.finish(reply, field(request.query, 'ticket'));
  }

  private async signIn(reply: FastifyReply, parameters: WsFederationParameters): Promise<void> {
    const { wa, wtrealm, wctx, wfresh } = parameters;
    requireSignInAction(wa);
    requireStsRealm(wtrealm);
    if (!wctx) throw missingField('wctx');
    if (!/^[\w-]{1,64}$/.test(wctx)) throw invalidRequest('wctx did not come from the STS.');
    const [snapshot, pending] = await Promise.all([
      this.projections.snapshot(),
      this.transactions.read(wctx),
    ]);
    if (!pending) throw new TokenError('unsolicited', 'This sign-in has expired, or never began.');
    const login = loginRequestOf(wctx, pending.state);
    offerRestart(reply.request, login.restartUrl);
    showPagesOf(reply.request, pending.state);
    await this.freshness.require(snapshot.system);
    if (wfresh !== wfreshOf(pending.state.request)) {
      throw new TokenError('unsolicited', 'The request was changed on its way from the STS.');
    }
    if (!pending.isFinished) return this.flow.begin(reply, snapshot, login, pending.state.question);
    const signedIn = await this.flow.signedIn(reply, snapshot);
    sendPage(reply, finishedPage(login, signedIn?.user.userPrincipalName));
  }
}
