import { Controller, Get, HttpCode, Post, Req, Res, UseFilters } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { Endpoint } from '#platform';
import { UserInfoResponse } from '#schema';
import { field, ProjectionReader } from '#sign-in';
import { namesNoTenant } from '../../applications/endpoints.js';
import { userInfoOf } from '../../claims/jwt-claims.js';
import { OAuthErrorFilter } from '../../token/oauth-error.filter.js';
import { OAuthError } from '../../token/oauth-error.js';
import { PresentedTokens, type ActiveToken } from '../../token/presented-tokens.js';

export const USERINFO_PATH = '/oidc/userinfo';

const PATHS = [USERINFO_PATH, ':tenant/openid/userinfo'];
const DECLARATION = {
  access: 'anyone',
  summary: 'The user of an access token whose sign-in had the scope openid',
  response: UserInfoResponse,
  cors: true,
} as const;

function tokenIn({ headers, body }: FastifyRequest): string | undefined {
  const inHeader = /^Bearer +(\S+)$/i.exec(headers.authorization ?? '')?.[1];
  const inBody = field(body, 'access_token');
  if (inHeader && inBody)
    throw new OAuthError('malformed', 'Send the access token in one way only.');
  return inHeader ?? inBody;
}

@Controller()
@UseFilters(OAuthErrorFilter)
export class UserInfoController {
  constructor(
    private readonly projections: ProjectionReader,
    private readonly tokens: PresentedTokens,
  ) {}

  @Get(PATHS)
  @Endpoint(DECLARATION)
  async get(@Req() request: FastifyRequest, @Res() reply: FastifyReply): Promise<void> {
    const jwt = tokenIn(request);
    const user = jwt === undefined ? undefined : await this.userOf(jwt, request);
    const scopes = user?.authorization.signInScopes ?? [];
    if (user && scopes.includes('openid'))
      return void reply.send(userInfoOf(user.identity, scopes));
    const cause = user ? 'insufficient_scope' : 'invalid_token';
    void reply.header(
      'www-authenticate',
      `Bearer realm="Tenantry"${jwt ? `, error="${cause}"` : ''}`,
    );
    throw user
      ? new OAuthError('insufficientScope', 'The sign-in did not have the scope openid.')
      : new OAuthError(
          'invalidToken',
          "The request must have a user's access token that is still valid.",
        );
  }

  @Post(PATHS)
  @HttpCode(200)
  @Endpoint({ ...DECLARATION, form: ['access_token'] })
  post(@Req() request: FastifyRequest, @Res() reply: FastifyReply): Promise<void> {
    return this.get(request, reply);
  }

  private async userOf(jwt: string, { params }: FastifyRequest): Promise<ActiveToken['user']> {
    const snapshot = await this.projections.snapshot();
    const token = await this.tokens.activeAccessToken(snapshot, jwt);
    const { tenant } = params as { tenant?: string };
    if (tenant === undefined || namesNoTenant(tenant)) return token?.user;
    return (await snapshot.tenant(tenant))?.id === token?.claims.tid ? token?.user : undefined;
  }
}
