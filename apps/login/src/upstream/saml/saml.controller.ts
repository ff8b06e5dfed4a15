import { Controller, Get, HttpCode, Inject, Post, Req, Res, UseFilters } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { DEFAULT_FEDERATION_AUDIENCE, fold, PROVIDER_PATHS } from '#domain';
import { postedResponse, writeOwnMetadata } from '#federation';
import { Endpoint, SETTINGS, type Settings } from '#platform';
import {
  ErrorPageFilter,
  field,
  LONGEST_DOMAIN,
  missingField,
  ProjectionReader,
  SignInError,
  SigningKeys,
} from '#sign-in';
import { providerOfDomain } from '../protocol.js';
import { ProviderAnswers } from '../provider-answers.js';
import { SamlUpstream } from './saml.protocol.js';

/** The `:domain` of a route's path. */
export function domainIn({ params }: FastifyRequest): string {
  const domain = fold(field(params, 'domain') ?? '');
  if (domain.length <= LONGEST_DOMAIN && /^[a-z\d.-]+$/.test(domain)) return domain;
  const advice = "Correct the address in the provider's settings.";
  const message = 'The address must end with the name of the federated domain.';
  throw new SignInError({ code: 'ACS20001', status: 400, message, advice });
}

@Controller()
@UseFilters(ErrorPageFilter)
export class SamlUpstreamController {
  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly projections: ProjectionReader,
    private readonly keys: SigningKeys,
    private readonly protocol: SamlUpstream,
    private readonly answers: ProviderAnswers,
  ) {}

  @Post(PROVIDER_PATHS.samlResponse)
  @HttpCode(200)
  @Endpoint({
    access: 'anyone',
    summary: "A SAML provider's response",
    form: ['SAMLResponse', 'RelayState'],
  })
  async receive(@Req() request: FastifyRequest, @Res() reply: FastifyReply): Promise<void> {
    const response = field(request.body, 'SAMLResponse');
    if (!response) throw missingField('SAMLResponse');
    const xml = postedResponse(response);
    await this.answers.receive(reply, this.protocol, field(request.body, 'RelayState'), xml);
  }

  /** A provider is often set up first, so a domain that is not federated yet gets the defaults. */
  @Get(PROVIDER_PATHS.samlMetadata(':domain'))
  @Endpoint({
    access: 'anyone',
    summary: "Login's metadata, for a domain's SAML provider",
    produces: 'application/xml',
  })
  async metadata(@Req() request: FastifyRequest, @Res() reply: FastifyReply): Promise<void> {
    const domain = domainIn(request);
    const snapshot = await this.projections.snapshot();
    const { federation, root = domain } = (await providerOfDomain(snapshot, domain)) ?? {};
    const keys = await this.keys.published(snapshot, 'login');
    const document = writeOwnMetadata({
      entityId: federation?.audience ?? DEFAULT_FEDERATION_AUDIENCE,
      replyUrl: this.settings.loginUrl + PROVIDER_PATHS.samlResponse,
      logoutUrl: this.protocol.logoutUrlOf(root),
      signsRequests: federation?.isSignedAuthenticationRequestRequired ?? false,
      certificates: keys.map(({ certificate }) => certificate),
    });
    void reply.type('application/xml; charset=utf-8').send(document);
  }
}
