import { Controller, HttpCode, Post, Req, UseFilters } from '@nestjs/common';
import { Clock } from '#domain';
import { Endpoint } from '#platform';
import { schema, TokenPreviewResponse } from '#schema';
import { Keyring } from '#secrets';
import { field, openPreviewRequest, TOKEN_PREVIEW_PATH } from '#sign-in';
import { OAuthErrorFilter } from '../../token/oauth-error.filter.js';
import type { TenantRequest } from '../../token/tenant-request.js';
import { TokenPreviews } from './token-previews.js';

@Controller(':tenant')
@UseFilters(OAuthErrorFilter)
export class TokenPreviewController {
  constructor(
    private readonly previews: TokenPreviews,
    private readonly keyring: Keyring,
    private readonly clock: Clock,
  ) {}

  @Post(TOKEN_PREVIEW_PATH)
  @HttpCode(200)
  @Endpoint({
    access: 'anyone',
    summary:
      "For the directory's tokenPreview. Without a ticket that it has sealed, the answer is empty",
    response: schema.object({ preview: schema.orNull(TokenPreviewResponse) }),
    form: ['ticket'],
  })
  async preview(
    @Req() { body, params }: TenantRequest,
  ): Promise<{ preview: TokenPreviewResponse | null }> {
    const request = openPreviewRequest(this.keyring, field(body, 'ticket') ?? '', this.clock.now());
    return {
      preview: request?.tenantId === params.tenant ? await this.previews.of(request) : null,
    };
  }
}
