import { randomUUID } from 'node:crypto';
import { Inject, Injectable } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { Clock, PROVIDER_PATHS } from '#domain';
import {
  NAME_ID_FORMAT,
  redirectUrl,
  SAML_STATUS,
  signAuthnRequest,
  signedRedirectUrl,
  TokenError,
  verifyLogoutRequest,
  verifyResponse,
  writeAuthnRequest,
  writeLogoutRequest,
  writeLogoutResponse,
  type Envelope,
  type LogoutSubject,
  type RedirectMessage,
  type SamlMessage,
} from '#federation';
import { SETTINGS, type Settings } from '#platform';
import { hashSecret } from '#secrets';
import { redirect, sendPage, SigningKeys } from '#sign-in';
import {
  signInUrlOf,
  type Exchange,
  type Provider,
  type ProviderAnswer,
  type UpstreamProtocol,
} from '../protocol.js';
import { contextToAsk } from '../provider-proof.js';
import { answerIn, audienceOf, XmlTokens } from '../xml-tokens.js';
import { requestPage } from './request-page.js';

const NO_SUCH_SESSION = { code: SAML_STATUS.requester, subcode: SAML_STATUS.unknownPrincipal };

/** A request's id follows from its ticket, so it need not be stored. */
const requestIdOf = (ticket: string): string => hashSecret(`saml-request ${ticket}`);

/** Entra ID has providers write base64's `+`, `/` and `=` as a dot and hexadecimal. */
function unescaped(nameId: string): string | undefined {
  const text = nameId.replace(/\.(2B|2F|3D)/g, (_, hex: string) => decodeURIComponent(`%${hex}`));
  return text !== nameId && /^[A-Za-z\d+/]+={0,2}$/.test(text) ? text : undefined;
}

@Injectable()
export class SamlUpstream implements UpstreamProtocol<string, LogoutSubject> {
  readonly name = 'saml';
  private readonly replyUrl: string;

  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly tokens: XmlTokens,
    private readonly keys: SigningKeys,
    private readonly clock: Clock,
  ) {
    this.replyUrl = settings.loginUrl + PROVIDER_PATHS.samlResponse;
  }

  async send(reply: FastifyReply, exchange: Exchange): Promise<void> {
    const { snapshot, tenant, federation, ticket, demands } = exchange;
    const endpoint = signInUrlOf(federation);
    const content = {
      ...this.envelopeOf(exchange, endpoint),
      id: requestIdOf(ticket),
      replyUrl: this.replyUrl,
      // SAML cannot name an age, and a provider's session may be older than any.
      forcesSignIn: demands.maxAgeMs !== undefined,
      contextClass: contextToAsk(federation, demands),
    };
    const isSigned = federation.isSignedAuthenticationRequestRequired;
    if (federation.requestBinding === 'redirect') {
      const xml = writeAuthnRequest(content);
      const message = { parameter: 'SAMLRequest', xml, relayState: ticket } as const;
      const url = isSigned
        ? this.signed(exchange, endpoint, message)
        : redirectUrl(endpoint, message);
      return redirect(reply, await url);
    }
    const key = isSigned && (await this.keys.active(snapshot, 'login'));
    const xml = key ? await signAuthnRequest(content, key, tenant.id) : writeAuthnRequest(content);
    sendPage(reply, requestPage(endpoint, xml, ticket));
  }

  async verify(exchange: Exchange, xml: string): Promise<ProviderAnswer<LogoutSubject>> {
    const asked = { recipient: this.replyUrl, inResponseTo: `_${requestIdOf(exchange.ticket)}` };
    const token = await this.tokens.accept(exchange, xml, (expected) =>
      verifyResponse(xml, { ...expected, ...asked }),
    );
    const { nameId, nameIdFormat } = token.subject;
    if (nameIdFormat === NAME_ID_FORMAT.transient) {
      throw new TokenError(
        'malformed',
        'The NameID is transient. The provider must send a lasting one.',
      );
    }
    return {
      ...answerIn(token, exchange.federation, 'IDPEmail'),
      subject: nameId,
      unescapedSubject: unescaped(nameId),
      signOutHint: token.subject,
    };
  }

  async signOutUrl(
    provider: Provider,
    ticket: string,
    hint?: LogoutSubject,
  ): Promise<string | undefined> {
    const { signOutUri } = provider.federation;
    if (!signOutUri || !hint) return undefined;
    const xml = writeLogoutRequest(this.envelopeOf(provider, signOutUri), hint);
    return this.signed(provider, signOutUri, { parameter: 'SAMLRequest', xml, relayState: ticket });
  }

  /** Verifies a provider's request to end a session, and says if that is the one in `hint`. */
  async answerLogout(
    provider: Provider,
    message: RedirectMessage,
    hint: LogoutSubject | undefined,
  ): Promise<{ readonly isThisBrowsers: boolean; readonly url?: string }> {
    const destination = this.logoutUrlOf(provider.root);
    const { id, nameId, sessionIndexes } = await this.tokens.trusting(provider, (expected) =>
      verifyLogoutRequest(message, { ...expected, destination }),
    );
    const isThisBrowsers =
      hint?.nameId === nameId &&
      (!hint.sessionIndex || !sessionIndexes[0] || sessionIndexes.includes(hint.sessionIndex));
    const { signOutUri } = provider.federation;
    if (!signOutUri) return { isThisBrowsers };
    const xml = writeLogoutResponse(
      { ...this.envelopeOf(provider, signOutUri), inResponseTo: id },
      isThisBrowsers ? { code: SAML_STATUS.success } : NO_SUCH_SESSION,
    );
    const answer = { parameter: 'SAMLResponse', xml, relayState: message.relayState } as const;
    return { isThisBrowsers, url: await this.signed(provider, signOutUri, answer) };
  }

  logoutUrlOf(root: string): string {
    return this.settings.loginUrl + PROVIDER_PATHS.samlLogout(root);
  }

  private envelopeOf({ federation }: Provider, destination: string): Envelope {
    const issuedAt = new Date(this.clock.now());
    return { id: randomUUID(), issuer: audienceOf(federation), destination, issuedAt };
  }

  private async signed(
    provider: Provider,
    endpoint: string,
    message: SamlMessage,
  ): Promise<string> {
    const key = await this.keys.active(provider.snapshot, 'login');
    return signedRedirectUrl(endpoint, message, key, provider.tenant.id);
  }
}
