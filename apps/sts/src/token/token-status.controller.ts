import { Controller, HttpCode, Post, Req, UseFilters } from '@nestjs/common';
import { hashSecret } from '#secrets';
import { Endpoint } from '#platform';
import { IntrospectionResponse, RevocationResponse } from '#schema';
import { Authorizations, ProjectionReader } from '#sign-in';
import { namesNoTenant } from '../applications/endpoints.js';
import { isOfKind, noCredential } from './client-kinds.js';
import { Clients, type Client, type ClientRequest } from './clients.js';
import { Jwts } from './jwts.js';
import { OAuthErrorFilter } from './oauth-error.filter.js';
import { OAuthError, requiredField } from './oauth-error.js';
import { CLIENT_FIELDS, presentedClient } from './presented-client.js';
import { PresentedTokens, type ActiveToken } from './presented-tokens.js';
import { stillStands } from './refresh-rules.js';
import { RefreshTokens, type RefreshToken } from './refresh-tokens.js';
import type { TenantRequest } from './tenant-request.js';
import { delegationOf } from './user-access.js';

const FIELDS = ['token', 'token_type_hint', ...CLIENT_FIELDS];
const INACTIVE = { active: false };
const PUBLIC_KINDS = ['spa', 'publicClient', 'fallback'] as const;

interface Revocable {
  readonly id: string;
  readonly tenantId: string;
  readonly clientAppId: string;
  readonly isConfidential?: boolean;
}

/** Only the token's own client and its resource may ask. It lists no scope that has been taken away. */
function describe(token: ActiveToken | undefined, { app }: Client): IntrospectionResponse {
  const isParty = [token?.client, token?.resource].some(
    (party) => party?.tenant.id === app.tenant.id && party.principal.id === app.principal.id,
  );
  if (!token || !isParty) return INACTIVE;
  const { claims, client, resource, user } = token;
  const { aud, iss, iat, nbf, exp, tid } = claims;
  const held =
    user &&
    delegationOf(user.identity).resources.find(
      ({ identity }) => identity.appId === resource.principal.appId,
    );
  const scopes =
    held &&
    String(claims.scp)
      .split(' ')
      .filter((value) => held.scopes.includes(value));
  return {
    active: true,
    token_type: 'Bearer',
    client_id: client.principal.appId,
    scope: scopes?.join(' '),
    username: user?.identity.userPrincipalName,
    sub: String(claims.sub),
    oid: String(claims.oid),
    jti: String(claims.jti),
    ...{ aud, iss, iat, nbf, exp, tid },
  };
}

/** Revocation (RFC 7009) and introspection (RFC 7662), which Entra ID lacks. */
@Controller(':tenant/oauth2/v2.0')
@UseFilters(OAuthErrorFilter)
export class TokenStatusController {
  constructor(
    private readonly projections: ProjectionReader,
    private readonly clients: Clients,
    private readonly jwts: Jwts,
    private readonly authorizations: Authorizations,
    private readonly refreshTokens: RefreshTokens,
    private readonly presented: PresentedTokens,
  ) {}

  @Post('revoke')
  @HttpCode(200)
  @Endpoint({
    access: 'anyone',
    summary: "Ends a user's refresh token or access token, with all others of the same sign-in",
    response: RevocationResponse,
    form: FIELDS,
    cors: true,
  })
  async revoke(@Req() request: TenantRequest): Promise<RevocationResponse> {
    const call = await this.callOf(request);
    const token = await this.revocable(call, requiredField(request.body, 'token'));
    if (!token && namesNoTenant(call.tenant)) return {};
    const client = token
      ? (await this.clients.authenticateHolder(call, token, 'token')).client
      : await this.clients.authenticate(call);
    const isPublic =
      !token?.isConfidential && PUBLIC_KINDS.some((kind) => isOfKind(client.app, kind));
    if (!client.hasCredential && !isPublic) throw noCredential();
    if (token) await this.refreshTokens.revoke(token.id);
    return {};
  }

  @Post('introspect')
  @HttpCode(200)
  @Endpoint({
    access: 'anyone',
    summary: 'Tells a client with a credential whether a token still holds',
    response: IntrospectionResponse,
    form: FIELDS,
  })
  async introspect(@Req() request: TenantRequest): Promise<IntrospectionResponse> {
    const call = await this.callOf(request);
    const text = requiredField(request.body, 'token');
    const client = await this.clients.authenticate(call);
    if (!client.hasCredential) throw noCredential();
    const refreshToken = this.refreshTokens.open(text);
    if (refreshToken) return this.describeRefreshToken(call, refreshToken, client);
    return describe(await this.presented.activeAccessToken(call.snapshot, text), client);
  }

  private async callOf(request: TenantRequest): Promise<ClientRequest> {
    const presented = presentedClient(request);
    const snapshot = await this.projections.snapshot();
    return { request, tenant: request.params.tenant, version: 2, presented, snapshot };
  }

  private async revocable(
    { snapshot }: ClientRequest,
    text: string,
  ): Promise<Revocable | undefined> {
    const refresh = this.refreshTokens.open(text);
    if (refresh)
      return { id: hashSecret(refresh.secret), isConfidential: refresh.kind === 'web', ...refresh };
    const claims = await this.jwts.verify(snapshot, text);
    if (claims?.idtyp !== 'app') return claims && this.authorizations.of(claims);
    const message = "An application's own token cannot be revoked. Disable its service principal.";
    throw new OAuthError('unsupportedToken', message);
  }

  private async describeRefreshToken(
    { snapshot }: ClientRequest,
    token: RefreshToken,
    { app }: Client,
  ): Promise<IntrospectionResponse> {
    const isOwn = token.tenantId === app.tenant.id && token.clientAppId === app.principal.appId;
    const family = isOwn && isOfKind(app, token.kind) && (await this.refreshTokens.peek(token));
    const identity =
      family && (await this.presented.identityIn(snapshot, app, family.details.authorization));
    if (!family || !identity || !stillStands(family.details, delegationOf(identity)))
      return INACTIVE;
    return {
      active: true,
      client_id: token.clientAppId,
      username: identity.userPrincipalName,
      sub: identity.pairwiseId,
      oid: identity.userId,
      tid: identity.tenantId,
      exp: Math.floor(family.expiresAt / 1000),
    };
  }
}
