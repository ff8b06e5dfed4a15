import { Controller, Get, Param, Query, Res, UseFilters } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { Endpoint } from '#platform';
import { ErrorPageFilter, field, missingField, ProjectionReader } from '#sign-in';
import { PrincipalKeys } from '../../sign-in/principal-keys.js';
import { describedApp, MetadataDocuments } from '../metadata-documents.js';

@Controller()
@UseFilters(ErrorPageFilter)
export class SamlMetadataController {
  constructor(
    private readonly projections: ProjectionReader,
    private readonly keys: PrincipalKeys,
    private readonly documents: MetadataDocuments,
  ) {}

  /** It leaves out WS-Federation's roles, which a reader that knows only SAML's schema refuses. */
  @Get(':tenant/saml2/metadata')
  @Endpoint({
    access: 'anyone',
    summary: 'The SAML 2.0 metadata for one application',
    produces: 'application/xml',
    query: ['appid'],
  })
  async get(
    @Param('tenant') tenant: string,
    @Query() query: unknown,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const appId = field(query, 'appid');
    if (!appId) throw missingField('appid');
    const app = await describedApp(await this.projections.snapshot(), tenant, appId);
    const content = {
      id: app.principal.id,
      signingCertificates: this.keys.published(app),
      ...this.documents.samlPartsOf(app),
    };
    await this.documents.send(reply, content, this.keys.forMetadata(app));
  }
}
