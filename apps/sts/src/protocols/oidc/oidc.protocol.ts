import { randomUUID } from 'node:crypto';
import { Inject, Injectable } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { channelOfPlatform, type SignInChannel } from '#domain';
import { isSecureUrl } from '#federation';
import { SETTINGS, type Settings } from '#platform';
import { ACCESS_TOKEN_SECONDS, type Refusal, type SignOutNotice, type Snapshot } from '#sign-in';
import { jwtIssuerOf } from '../../applications/endpoints.js';
import { allRedirectUrisOf, checkRedirectUri, platformOf } from '../../applications/platforms.js';
import { logoutUrlOf, type RegisteredApp } from '../../applications/registered-app.js';
import type { CheckedAddress } from '../../applications/return-address.js';
import type { Identity } from '../../claims/identity.js';
import type { Answer, Destination, EndedParticipation, Protocol } from '../../sign-in/protocol.js';
import { Codes } from '../../token/codes.js';
import { chooseResource, grantedScopeOf } from '../../token/scopes.js';
import { authorizationOf, delegationOf } from '../../token/user-access.js';
import { UserTokens } from '../../token/user-tokens.js';
import { responseModeOf } from './authorize-parameters.js';
import { BackChannel } from './back-channel.js';
import { checkAgainstRegistration } from './client-rules.js';
import { requestUrl, type OidcDetails, type OidcRequest } from './read-request.js';
import { returnedError } from './returned-error.js';
import { sendResponse, withQuery, type ResponseFields } from './send-response.js';

/** The user can act on these, with another account or an administrator's help, so they see a page. */
const SHOWN_TO_THE_USER: readonly string[] = [
  'AADSTS50020',
  'AADSTS50105',
  'AADSTS90094',
  'AADSTS53003',
];

export const OAUTH_VOCABULARY = {
  application: 'client id',
  address: 'redirect URI',
  addressParameter: 'redirect_uri',
  codes: {
    unknownTenant: 'AADSTS90002',
    unknownApplication: 'AADSTS700016',
    disabledApplication: 'AADSTS7000112',
    unknownAddress: 'AADSTS50011',
  },
};

@Injectable()
export class OidcProtocol implements Protocol<OidcDetails> {
  readonly name = 'oidc';
  readonly vocabulary = OAUTH_VOCABULARY;
  readonly hasPassiveRequests = true;
  readonly addressesOf = allRedirectUrisOf;
  readonly checkAddress = checkRedirectUri;
  readonly check = checkAgainstRegistration;

  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly codes: Codes,
    private readonly tokens: UserTokens,
    private readonly backChannel: BackChannel,
  ) {}

  urlOf(request: OidcRequest): string {
    return requestUrl(this.settings.stsUrl, request);
  }

  channelOf(app: RegisteredApp, address: CheckedAddress): SignInChannel {
    return channelOfPlatform(platformOf(app, address));
  }

  async answer(
    request: OidcRequest,
    identity: Identity,
    address: CheckedAddress,
    snapshot: Snapshot,
  ): Promise<Answer> {
    const { permissions, details } = request;
    const { asked, parameters } = details;
    if (!asked || !permissions) throw new Error('A request with a fault was allowed.');
    const code = asked.parts.includes('code')
      ? this.codes.issue({
          clientAppId: identity.appId,
          redirectUri: address,
          permissions,
          challenge: asked.challenge,
          nonce: parameters.nonce,
          optionalClaims: asked.optionalClaims,
          ...delegationOf(identity).authentication,
        })
      : undefined;
    const isCodeAlone = code !== undefined && asked.parts.length === 1;
    const tokens = isCodeAlone
      ? undefined
      : await this.tokensFor(request, identity, code, snapshot);
    const fields = { code, ...tokens, iss: this.responseIssuer(request, identity.tenantId) };
    return {
      tokenLifetimeMs: ACCESS_TOKEN_SECONDS * 1000,
      issuer: jwtIssuerOf(this.settings.stsUrl, identity.tenantId, details.version),
      send: (reply) => sendResponse(reply, request, address, fields),
    };
  }

  consented(reply: FastifyReply, request: OidcRequest, { address, tenantId }: Destination): void {
    const { scope } = request.details.parameters;
    sendResponse(reply, request, address, { admin_consent: 'True', tenant: tenantId, scope });
  }

  async deny(
    reply: FastifyReply,
    request: OidcRequest,
    refusal: Refusal,
    to: Destination,
  ): Promise<boolean> {
    if (!request.isPassive && SHOWN_TO_THE_USER.includes(refusal.code)) return false;
    if (refusal.retryAfter) void reply.header('retry-after', refusal.retryAfter);
    sendResponse(reply, request, to.address, {
      ...returnedError(refusal, request, reply.request.id),
      iss: this.responseIssuer(request, to.tenantId),
    });
    return true;
  }

  signOutNoticeOf({
    app,
    participant,
    sid,
  }: EndedParticipation): Pick<SignOutNotice, 'url' | 'isFramed'> | undefined {
    const url = logoutUrlOf(app)?.replace(/#.*/s, '');
    if (!url || !isSecureUrl(url)) return undefined;
    return { url: withQuery(url, { sid, iss: participant.issuer }), isFramed: true };
  }

  notifyOfSignOut(ended: EndedParticipation, snapshot: Snapshot): Promise<void> {
    return this.backChannel.notify(ended, snapshot);
  }

  /** RFC 9207's defence against a mix-up. A client of `common` knows only a template to compare it with. */
  private responseIssuer(
    { tenant, details }: OidcRequest,
    tenantId: string | undefined,
  ): string | undefined {
    if (tenant === undefined || tenantId === undefined) return undefined;
    return jwtIssuerOf(this.settings.stsUrl, tenantId, details.version);
  }

  /** The tokens of the implicit and hybrid flows. No client proves who it is here. */
  private async tokensFor(
    { permissions, details: { asked, parameters, version } }: OidcRequest,
    identity: Identity,
    code: string | undefined,
    snapshot: Snapshot,
  ): Promise<ResponseFields> {
    if (!asked || !permissions) return {};
    const authorization = authorizationOf(randomUUID(), identity, permissions, false);
    const isInUrl = responseModeOf(parameters) !== 'form_post';
    const issuance = { snapshot, authorization, ipAddress: undefined, isInUrl };
    const fields: Record<string, string> = {};
    if (asked.parts.includes('token')) {
      const wanted = permissions.resources;
      const resource = chooseResource(delegationOf(identity).resources, wanted, true);
      fields.access_token = (
        await this.tokens.accessToken(issuance, resource, wanted[0]?.name, '0')
      ).jwt;
      fields.token_type = 'Bearer';
      fields.expires_in = String(ACCESS_TOKEN_SECONDS);
      fields.scope = grantedScopeOf(resource, wanted, false);
    }
    if (asked.parts.includes('id_token')) {
      const { optionalClaims } = asked;
      const options = {
        version,
        nonce: parameters.nonce,
        optionalClaims,
        code,
        accessToken: fields.access_token,
      };
      fields.id_token = await this.tokens.idToken(issuance, identity, options);
    }
    return fields;
  }
}
