import { Controller, HttpCode, Inject, Post, Req, Res, UseFilters } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { Clock, GRAPH_APP_ID, isGuid, LEGACY_GRAPH_APP_ID, STS_APP_ID } from '#domain';
import { Endpoint, SETTINGS, type Settings } from '#platform';
import { LegacyTokenResponse } from '#schema';
import { Keyring } from '#secrets';
import { ACCESS_TOKEN_SECONDS, ProjectionReader, SignInRecorder } from '#sign-in';
import { ApplicationTokens } from './application-tokens.js';
import { checkAudience, checkTimes, readAssertion, type Assertion } from './assertion.js';
import { Clients } from './clients.js';
import { checkSymmetricSignature } from './credentials.js';
import { OAuthErrorFilter } from './oauth-error.filter.js';
import { OAuthError, requiredField } from './oauth-error.js';

const GRANT_TYPE = 'http://oauth.net/grant_type/jwt/1.0/bearer';
const ASSERTION_HOURS = 24;

function issuerOf({ claims: { iss } }: Assertion): { appId: string; tenantId: string } {
  const [appId = '', tenantId = '', extra] = typeof iss === 'string' ? iss.split('@') : [];
  if (isGuid(appId) && isGuid(tenantId) && extra === undefined) return { appId, tenantId };
  throw new OAuthError('badAssertion', "The assertion's iss must be <appId>@<tenantId>.");
}

/** `<appId>/<host>@<tenantId>`, with and without the port. */
function namesOf(appId: string, origin: string, tenantId: string): string[] {
  const { host, hostname } = new URL(origin);
  return [host, hostname].map((name) => `${appId}/${name}@${tenantId}`);
}

/** The grant of 2012: a client signs a JWT with its symmetric key. */
@Controller()
@UseFilters(OAuthErrorFilter)
export class SymmetricKeyController {
  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly projections: ProjectionReader,
    private readonly clients: Clients,
    private readonly tokens: ApplicationTokens,
    private readonly keyring: Keyring,
    private readonly recorder: SignInRecorder,
    private readonly clock: Clock,
  ) {}

  @Post('tokens/OAuth/2')
  @HttpCode(200)
  @Endpoint({
    access: 'anyone',
    summary: 'An access token for a JWT signed with a symmetric key',
    response: LegacyTokenResponse,
    form: ['grant_type', 'assertion', 'resource'],
  })
  async token(@Req() request: FastifyRequest, @Res() reply: FastifyReply): Promise<void> {
    const attempt = this.recorder.begin(request, 'jwt_bearer');
    if (requiredField(request.body, 'grant_type') !== GRANT_TYPE) {
      throw new OAuthError('unsupportedGrant', `grant_type must be ${GRANT_TYPE}.`);
    }
    const audience = requiredField(request.body, 'resource');
    const assertion = readAssertion(requiredField(request.body, 'assertion'));
    const { appId, tenantId } = issuerOf(assertion);
    const snapshot = await this.projections.snapshot();
    const client = await this.clients.find(snapshot, tenantId, appId, attempt);
    const now = this.clock.now();
    await checkSymmetricSignature(client, assertion, this.keyring, now);
    checkAudience(assertion, namesOf(STS_APP_ID, this.settings.stsUrl, client.tenant.id));
    checkTimes(assertion, now, ASSERTION_HOURS);
    const realm = this.isDirectory(audience, client.tenant.id) ? GRAPH_APP_ID : audience;
    const token = await this.tokens.issue(
      snapshot,
      { app: client, proof: '1' },
      { realm, audience },
    );
    this.recorder.succeed(attempt);
    // Not returned: Nest would keep the whole request until the next full garbage collection.
    void reply.send({
      token_type: 'Bearer',
      access_token: token.jwt,
      expires_in: ACCESS_TOKEN_SECONDS,
      expires_on: token.expiresOn,
      not_before: token.notBefore,
      scope: audience,
    } satisfies LegacyTokenResponse);
  }

  private isDirectory(resource: string, tenantId: string): boolean {
    return [this.settings.stsUrl, this.settings.directoryUrl]
      .flatMap((origin) => namesOf(LEGACY_GRAPH_APP_ID, origin, tenantId))
      .includes(resource.toLowerCase());
  }
}
