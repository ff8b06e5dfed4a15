import { Controller, Get, Param, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { live, LOGO_PATH, logoIdOf } from '#domain';
import { ApiError, Endpoint, imageHeaders } from '#platform';
import { ProjectionReader } from '#sign-in';

@Controller()
export class LogoController {
  constructor(private readonly projections: ProjectionReader) {}

  /** A page that was opened before the logo changed has the old digest, and gets the new logo. */
  @Get(`${LOGO_PATH}/:tenant/:digest`)
  @Endpoint({ access: 'anyone', summary: "The logo on a tenant's pages", produces: 'image/*' })
  async logo(
    @Param('tenant') name: string,
    @Param('digest') digest: string,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const tenant = await (await this.projections.snapshot()).tenant(name);
    const logo = tenant && live(await tenant.object(logoIdOf(tenant.id)), 'image');
    if (!logo) throw new ApiError(404, 'NotFound', 'There is no such logo.');
    void reply
      .headers(imageHeaders(logo.mediaType))
      .header('cross-origin-resource-policy', 'cross-origin')
      .header('cache-control', logo.digest === digest ? 'public, max-age=86400' : 'no-store')
      .send(Buffer.from(logo.imageBase64, 'base64'));
  }
}
