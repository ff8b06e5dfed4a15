import { Inject, Injectable } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import {
  ACTION,
  CLAIM,
  isSecureUrl,
  messageUrl,
  singleClaim,
  TokenError,
  verifyToken,
} from '#federation';
import { SETTINGS, type Settings } from '#platform';
import { LOGIN_ENDPOINT_PATH, redirect, wfreshOf } from '#sign-in';
import {
  signInUrlOf,
  type Exchange,
  type Provider,
  type ProviderAnswer,
  type UpstreamProtocol,
} from '../protocol.js';
import { contextToAsk } from '../provider-proof.js';
import { answerIn, audienceOf, XmlTokens } from '../xml-tokens.js';

/** AD FS sends a browser back only to a URL under one that it knows, so this is under the endpoint. */
export const SIGNED_OUT_PATH = `${LOGIN_ENDPOINT_PATH}/signed-out`;

@Injectable()
export class WsFedUpstream implements UpstreamProtocol<string> {
  readonly name = 'wsFed';

  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly tokens: XmlTokens,
  ) {}

  linkFor({ federation, ticket, demands, loginHint }: Exchange): string {
    return messageUrl(signInUrlOf(federation), {
      wa: ACTION.signIn,
      wtrealm: audienceOf(federation),
      wreply: this.settings.loginUrl + LOGIN_ENDPOINT_PATH,
      wctx: ticket,
      wauth: contextToAsk(federation, demands),
      wfresh: wfreshOf(demands),
      login_hint: loginHint,
    });
  }

  async send(reply: FastifyReply, exchange: Exchange): Promise<void> {
    redirect(reply, this.linkFor(exchange));
  }

  async verify(exchange: Exchange, wresult: string): Promise<ProviderAnswer> {
    const token = await this.tokens.accept(exchange, wresult, (expected) =>
      verifyToken(wresult, expected),
    );
    const { claims, nameId } = token;
    const isNamed = CLAIM.adfsImmutableId in claims;
    const subject = isNamed ? singleClaim(claims, CLAIM.adfsImmutableId) : nameId;
    if (!subject) {
      const message = 'The token must name its user in one ImmutableID claim or in its subject.';
      throw new TokenError('malformed', message);
    }
    return { ...answerIn(token, exchange.federation, CLAIM.adfsUpn), subject };
  }

  async signOutUrl({ federation }: Provider, ticket: string): Promise<string | undefined> {
    const endpoint = federation.signOutUri ?? signInUrlOf(federation);
    if (!isSecureUrl(endpoint)) return undefined;
    return messageUrl(endpoint, {
      wa: ACTION.signOut,
      wtrealm: audienceOf(federation),
      wreply: `${this.settings.loginUrl}${SIGNED_OUT_PATH}?ticket=${ticket}`,
    });
  }
}
