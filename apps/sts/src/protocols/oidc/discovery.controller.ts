import { Controller, Get, Inject, Req, UseFilters } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { quote } from '#federation';
import { Endpoint, SETTINGS, type Settings } from '#platform';
import { DiscoveryResponse, InstanceResponse, JwksResponse, UserRealmResponse } from '#schema';
import { field, joseThumbprint, ProjectionReader, SigningKeys, type Snapshot } from '#sign-in';
import {
  documentTenant,
  jwtIssuerOf,
  namesNoTenant,
  TENANT_PLACEHOLDER,
  type DocumentTenant,
} from '../../applications/endpoints.js';
import { GRANTS, type OAuthGrant } from '../../token/grants/grant.js';
import { OAuthErrorFilter } from '../../token/oauth-error.filter.js';
import { OAuthError } from '../../token/oauth-error.js';
import { versionOf, type TenantRequest } from '../../token/tenant-request.js';
import { discoveryDocument } from './discovery-document.js';

const DOCUMENT = '.well-known/openid-configuration';

async function requireTenant(snapshot: Snapshot, name: string): Promise<DocumentTenant> {
  if (namesNoTenant(name)) return { id: TENANT_PLACEHOLDER, path: name.toLowerCase() };
  const tenant = await documentTenant(snapshot, name);
  if (!tenant) throw new OAuthError('unknownTenant', `Tenant ${quote(name)} was not found.`);
  return tenant;
}

/** Served however stale the projections are. */
@Controller()
@UseFilters(OAuthErrorFilter)
export class DiscoveryController {
  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    @Inject(GRANTS) private readonly grants: readonly OAuthGrant[],
    private readonly projections: ProjectionReader,
    private readonly keys: SigningKeys,
  ) {}

  @Get([`:tenant/v2.0/${DOCUMENT}`, `:tenant/${DOCUMENT}`])
  @Endpoint({
    access: 'anyone',
    summary: "A tenant's OpenID Connect endpoints",
    response: DiscoveryResponse,
    cors: true,
  })
  async configuration(@Req() request: TenantRequest): Promise<DiscoveryResponse> {
    const tenant = await requireTenant(await this.projections.snapshot(), request.params.tenant);
    const grantTypes = this.grants.map(({ types }) => types[0]);
    return discoveryDocument(this.settings.stsUrl, tenant, versionOf(request), grantTypes);
  }

  @Get([':tenant/discovery/v2.0/keys', ':tenant/discovery/keys'])
  @Endpoint({
    access: 'anyone',
    summary: 'The keys that sign JWTs',
    response: JwksResponse,
    cors: true,
  })
  async jwks(@Req() request: TenantRequest): Promise<JwksResponse> {
    const snapshot = await this.projections.snapshot();
    const published = await this.keys.published(snapshot, 'sts');
    const tenant = await requireTenant(snapshot, request.params.tenant);
    const issuer =
      versionOf(request) === 2 ? jwtIssuerOf(this.settings.stsUrl, tenant.id, 2) : undefined;
    const keys = published.map(({ id, certificate }) => ({
      ...certificate.publicKey.export({ format: 'jwk' }),
      use: 'sig',
      alg: 'RS256',
      kid: id,
      x5t: joseThumbprint(certificate),
      x5c: [certificate.raw.toString('base64')],
      issuer,
    }));
    return { keys };
  }

  @Get('common/discovery/instance')
  @Endpoint({
    access: 'anyone',
    summary: "Tells Microsoft's libraries that an authority is one of this server's",
    query: ['authorization_endpoint', 'api-version'],
    response: InstanceResponse,
    cors: true,
  })
  instance(@Req() request: FastifyRequest): InstanceResponse {
    const { stsUrl } = this.settings;
    const endpoint = field(request.query, 'authorization_endpoint') ?? '';
    const path = endpoint.startsWith(stsUrl) ? endpoint.slice(stsUrl.length) : '';
    const [, tenant, version = ''] = /^\/([\w.-]+)\/oauth2\/(v2\.0\/)?authorize$/.exec(path) ?? [];
    if (!tenant) {
      throw new OAuthError(
        'unknownInstance',
        `authorization_endpoint must be one under ${stsUrl}.`,
      );
    }
    const { host } = new URL(stsUrl);
    return {
      tenant_discovery_endpoint: `${stsUrl}/${tenant}/${version}${DOCUMENT}`,
      'api-version': '1.1',
      metadata: [{ preferred_network: host, preferred_cache: host, aliases: [host] }],
    };
  }

  /** Any other answer would start WS-Trust, which is not served, and would tell who has an account. */
  @Get('common/userrealm/:name')
  @Endpoint({
    access: 'anyone',
    summary: "Tells Microsoft's libraries to send a password to the token endpoint",
    query: ['api-version'],
    response: UserRealmResponse,
  })
  userRealm(): UserRealmResponse {
    return { ver: '1.0', account_type: 'Managed' };
  }
}
