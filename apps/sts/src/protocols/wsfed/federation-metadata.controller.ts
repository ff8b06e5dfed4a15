import { Controller, Get, Inject, Param, Query, Res, UseFilters } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { issuerOf } from '#domain';
import { Endpoint, SETTINGS, type Settings } from '#platform';
import {
  ErrorPageFilter,
  field,
  missingField,
  ProjectionReader,
  SigningKeys,
  STS_ENDPOINT_PATH,
} from '#sign-in';
import { documentTenant, passiveEndpointOf } from '../../applications/endpoints.js';
import { prefersOwnKey } from '../../applications/registered-app.js';
import { PrincipalKeys } from '../../sign-in/principal-keys.js';
import { describedApp, MetadataDocuments, noSuchTenant } from '../metadata-documents.js';

const DOCUMENT = 'FederationMetadata/2007-06/FederationMetadata.xml';

interface Wanted {
  readonly tenant: string;
  readonly endpoint: 'shared' | 'own';
  readonly appId: string | undefined;
}

/** Served however stale the projections are. */
@Controller()
@UseFilters(ErrorPageFilter)
export class FederationMetadataController {
  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly projections: ProjectionReader,
    private readonly keys: SigningKeys,
    private readonly principalKeys: PrincipalKeys,
    private readonly documents: MetadataDocuments,
  ) {}

  @Get(DOCUMENT)
  @Endpoint({
    access: 'anyone',
    summary: "A tenant's federation metadata",
    produces: 'application/xml',
    query: ['realm', 'appid'],
  })
  async byRealm(@Query() query: unknown, @Res() reply: FastifyReply): Promise<void> {
    const tenant = field(query, 'realm');
    if (!tenant) throw missingField('realm');
    await this.send(reply, { tenant, endpoint: 'shared', appId: field(query, 'appid') });
  }

  @Get(`:tenant/${DOCUMENT}`)
  @Endpoint({
    access: 'anyone',
    summary: "A tenant's federation metadata, as Entra ID spells it",
    produces: 'application/xml',
    query: ['appid'],
  })
  async byPath(
    @Param('tenant') tenant: string,
    @Query() query: unknown,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    await this.send(reply, { tenant, endpoint: 'own', appId: field(query, 'appid') });
  }

  private async send(
    reply: FastifyReply,
    { tenant: name, endpoint, appId }: Wanted,
  ): Promise<void> {
    const snapshot = await this.projections.snapshot();
    const shared = await this.keys.published(snapshot, 'sts');
    const tenant = await documentTenant(snapshot, name);
    if (!tenant) throw noSuchTenant(name);
    const isOneTenant = tenant.id === tenant.path;
    const app = appId && isOneTenant ? await describedApp(snapshot, name, appId) : undefined;
    // A document has one issuer, and the two protocols' issuers differ.
    const isSaml = app?.principal.preferredSingleSignOnMode === 'saml';
    const signsItself = app && (isSaml || prefersOwnKey(app));
    const { stsUrl } = this.settings;
    const content = {
      id: tenant.path,
      entityId: issuerOf(tenant.id),
      passiveEndpoint:
        endpoint === 'shared' ? stsUrl + STS_ENDPOINT_PATH : passiveEndpointOf(stsUrl, tenant.path),
      signingCertificates: [
        ...(signsItself ? [] : shared.map(({ certificate }) => certificate)),
        ...(app ? this.principalKeys.published(app) : []),
      ],
      ...(isSaml && this.documents.samlPartsOf(app)),
    };
    const key = signsItself
      ? this.principalKeys.forMetadata(app)
      : await this.keys.active(snapshot, 'sts');
    await this.documents.send(reply, content, key);
  }
}
