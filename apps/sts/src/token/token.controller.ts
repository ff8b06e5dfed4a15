import { Controller, HttpCode, Inject, Post, Req, Res, UseFilters } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { quote } from '#federation';
import { Endpoint } from '#platform';
import { TokenResponse, Version1TokenResponse } from '#schema';
import { field, ProjectionReader, SignInRecorder } from '#sign-in';
import type { TokenVersion } from '../claims/jwt-claims.js';
import { GRANTS, type OAuthGrant } from './grants/grant.js';
import { OAuthErrorFilter } from './oauth-error.filter.js';
import { OAuthError, requiredField } from './oauth-error.js';
import { CLIENT_FIELDS, presentedClient } from './presented-client.js';
import { checkAsksForBearerToken } from './requested-resource.js';
import type { TenantRequest } from './tenant-request.js';
import {
  jsonOf,
  tokenResponseOf,
  version1ResponseOf,
  type IssuedTokens,
} from './token-response.js';

const FIELDS = [
  'grant_type',
  ...CLIENT_FIELDS,
  'code',
  'redirect_uri',
  'code_verifier',
  'refresh_token',
  'device_code',
  'username',
  'password',
  'assertion',
  'requested_token_use',
  'client_info',
];

const wantsClientInfo = ({ body, query }: FastifyRequest): boolean =>
  (field(body, 'client_info') ?? field(query, 'client_info')) === '1';

function send(reply: FastifyReply, response: TokenResponse | Version1TokenResponse): void {
  void reply
    .header('pragma', 'no-cache')
    .type('application/json; charset=utf-8')
    .send(jsonOf(response));
}

// The answers are not returned: Nest would keep the whole request until the next full garbage collection.
@Controller(':tenant/oauth2')
@UseFilters(OAuthErrorFilter)
export class TokenController {
  constructor(
    @Inject(GRANTS) private readonly grants: readonly OAuthGrant[],
    private readonly projections: ProjectionReader,
    private readonly recorder: SignInRecorder,
  ) {}

  @Post('v2.0/token')
  @HttpCode(200)
  @Endpoint({
    access: 'anyone',
    summary: "Tokens for a client's credential, or for one of a user's grants",
    response: TokenResponse,
    form: [...FIELDS, 'scope'],
    cors: true,
  })
  async token(@Req() request: TenantRequest, @Res() reply: FastifyReply): Promise<void> {
    const isWanted = wantsClientInfo(request);
    send(reply, tokenResponseOf(await this.redeem(request, 2), isWanted));
  }

  @Post('token')
  @HttpCode(200)
  @Endpoint({
    access: 'anyone',
    summary: "Version 1's token endpoint, which takes a resource in place of a scope",
    response: Version1TokenResponse,
    form: [...FIELDS, 'resource'],
    cors: true,
  })
  async version1Token(@Req() request: TenantRequest, @Res() reply: FastifyReply): Promise<void> {
    const isWanted = wantsClientInfo(request);
    send(reply, version1ResponseOf(await this.redeem(request, 1), isWanted));
  }

  private async redeem(request: TenantRequest, version: TokenVersion): Promise<IssuedTokens> {
    const type = requiredField(request.body, 'grant_type');
    const grant = this.grants.find(({ types }) => types.includes(type));
    if (!grant)
      throw new OAuthError('unsupportedGrant', `The grant ${quote(type)} is not supported.`);
    const attempt = this.recorder.begin(request, grant.name);
    const presented = presentedClient(request);
    checkAsksForBearerToken(request.body);
    const { tenant } = request.params;
    const snapshot = await this.projections.snapshot();
    const issued = await grant.redeem({ request, tenant, version, presented, snapshot, attempt });
    this.recorder.succeed(attempt);
    return issued;
  }
}
