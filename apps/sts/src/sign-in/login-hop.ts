import { randomUUID } from 'node:crypto';
import { Inject, Injectable } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { Clock, issuerOf } from '#domain';
import { ACTION, messageUrl } from '#federation';
import { SETTINGS, type Settings } from '#platform';
import { Keyring } from '#secrets';
import {
  ANY_TENANT,
  asPageOwner,
  Cookies,
  isStepUp,
  LOGIN_ENDPOINT_PATH,
  redirect,
  SessionCookie,
  SigningKeys,
  SignInTransactions,
  SignOuts,
  verifyLoginToken,
  wfreshOf,
  type Question,
  type ReturnedSignIn,
  type SessionReference,
  type SignInTransaction,
  type SignOut,
  type Snapshot,
} from '#sign-in';
import { nameOfRealm } from '../applications/names.js';
import type { SignInNeed } from '../policy/objections.js';
import type { SignIn } from './checks/check.js';

export type ReturnFromLogin = ReturnedSignIn<SignInTransaction, SessionReference>;

/**
 * The STS's side of the hop to login, which travels as WS-Federation whatever the application speaks.
 * The message is only a transport: it names a stored transaction, and the answer names a session.
 */
@Injectable()
export class LoginHop {
  private readonly cookie: SessionCookie;
  private readonly frameCookie: SessionCookie;

  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly transactions: SignInTransactions,
    private readonly signOuts: SignOuts,
    private readonly keys: SigningKeys,
    private readonly clock: Clock,
    keyring: Keyring,
  ) {
    const cookies = new Cookies('sts', settings.stsUrl);
    this.cookie = new SessionCookie(cookies, keyring);
    this.frameCookie = new SessionCookie(cookies, keyring, 'frames');
  }

  /** The session that login last named for this browser. It may have ended since. */
  sessionOf(request: FastifyRequest, isPassive = false): SessionReference | undefined {
    return this.cookie.read(request) ?? (isPassive ? this.frameCookie.read(request) : undefined);
  }

  /** Other sites can make the browser send this cookie, so only a passive request heeds it. */
  shareWithFrames(reply: FastifyReply, session: SessionReference): void {
    const isShared = this.frameCookie.read(reply.request)?.generation === session.generation;
    if (!isShared) this.frameCookie.write(reply, session);
  }

  /** Only a browser that holds an earlier reference to the same session gets the newer one. */
  renew(reply: FastifyReply, session: SessionReference): void {
    for (const cookie of [this.cookie, this.frameCookie]) {
      if (cookie.read(reply.request)?.sid === session.sid) cookie.write(reply, session);
    }
  }

  sendToSignIn(reply: FastifyReply, signIn: SignIn, { need, demanded }: SignInNeed): Promise<void> {
    const refusedGeneration = isStepUp(need) ? undefined : signIn.signedIn?.session.generation;
    return this.begin(reply, signIn, { demanded, refusedGeneration });
  }

  sendToAsk(reply: FastifyReply, signIn: SignIn, question: Question): Promise<void> {
    return this.begin(reply, signIn, { question });
  }

  private async begin(
    reply: FastifyReply,
    signIn: SignIn,
    task: Pick<SignInTransaction, 'demanded' | 'refusedGeneration' | 'question'>,
  ): Promise<void> {
    const { request, snapshot, tenant, app } = signIn;
    const ticket = await this.transactions.begin(reply, {
      id: signIn.transactionId ?? randomUUID(),
      request,
      restartUrl: signIn.protocol.urlOf(request),
      ...task,
      applicationName:
        app?.principal.displayName ?? (await nameOfRealm(snapshot, request.application)),
      ...(tenant && (await asPageOwner(tenant))),
    });
    const wtrealm = issuerOf(tenant?.id ?? ANY_TENANT);
    this.send(reply, { wa: ACTION.signIn, wtrealm, wctx: ticket, wfresh: wfreshOf(request) });
  }

  async sendToSignOut(reply: FastifyReply, signOut: SignOut): Promise<void> {
    const ticket = await this.signOuts.issue(reply.request, signOut);
    this.send(reply, { wa: ACTION.signOut, wctx: ticket });
  }

  /** Takes login's token. It returns nothing if it has had to redirect the browser to `resume`. */
  async receive(
    reply: FastifyReply,
    snapshot: Snapshot,
    wresult: string,
    ticket: string | undefined,
  ): Promise<ReturnFromLogin | undefined> {
    const pending = await this.transactions.find(reply.request, ticket);
    const keys = await this.keys.published(snapshot, 'login');
    const result = await verifyLoginToken(wresult, pending.ticket, keys, this.clock.now());
    const returned = { ...pending, result };
    if (!(await this.transactions.arrive(reply, returned))) return undefined;
    this.cookie.write(reply, result);
    return returned;
  }

  async resume(reply: FastifyReply): Promise<ReturnFromLogin> {
    const returned = await this.transactions.resume(reply.request);
    this.cookie.write(reply, returned.result);
    return returned;
  }

  private send(reply: FastifyReply, message: Parameters<typeof messageUrl>[1]): void {
    redirect(reply, messageUrl(this.settings.loginUrl + LOGIN_ENDPOINT_PATH, message));
  }
}
